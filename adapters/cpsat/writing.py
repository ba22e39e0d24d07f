"""Rows and definitions as constraints of CP-SAT's message."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from ortools.sat.python.cp_model_helper import CpModelProto

from .program import OPPOSITE, Definition, Row, Sum

_LEAST, _MOST = -(2**63), 2**63 - 1  # which CP-SAT reads as no limit
_FIELDS = {"product": "int_prod", "truncation": "int_div", "max": "lin_max"}


def write_row(proto: CpModelProto, row: Row) -> None:
    if row.kind in OPPOSITE:
        (total,) = row.args
        write_linear(proto, total.columns, total.weights, _allowed(row.kind, -total.offset), row.when)
    else:
        _GLOBALS[row.kind](proto, row)


def write_definition(proto: CpModelProto, column: int, definition: Definition) -> None:
    kind, args = definition
    if kind in OPPOSITE:
        write_row(proto, Row(kind, args, when=(column,)))
        write_row(proto, Row(OPPOSITE[kind], args, when=(~column,)))
    elif kind == "sum":
        (total,) = args
        write_row(proto, Row("==", (Sum((*total.columns, column), (*total.weights, -1), total.offset),)))
    elif kind == "floor":
        top, divisor = args[0], args[1].offset
        write_linear(proto, (*top.columns, column), (*top.weights, -divisor), [-top.offset, divisor - 1 - top.offset])
    else:
        field = getattr(proto.constraints.add(), _FIELDS[kind])
        _write_sum(field.target, Sum.of(column))
        _write_sums(field.exprs, args)


def write_linear(
    proto: CpModelProto, columns: Sequence[int], weights: Sequence[int], ends: Sequence[int], when: Sequence[int] = ()
) -> None:
    constraint = proto.constraints.add()
    if when:
        constraint.enforcement_literal.extend(when)
    linear = constraint.linear
    linear.vars.extend(columns)
    linear.coeffs.extend(weights)
    linear.domain.extend(ends)


def _allowed(kind: str, limit: int) -> list[int]:
    match kind:
        case "==":
            return [limit, limit]
        case "<=":
            return [_LEAST, limit]
        case ">":
            return [limit + 1, _MOST]
    return [_LEAST, limit - 1, limit + 1, _MOST]


def _write_sum(expression: Any, total: Sum) -> None:
    expression.vars.extend(total.columns)
    expression.coeffs.extend(total.weights)
    expression.offset = total.offset


def _write_sums(expressions: Any, sums: Iterable[Sum]) -> None:
    for total in sums:
        _write_sum(expressions.add(), total)


def _all_different(proto: CpModelProto, row: Row) -> None:
    _write_sums(proto.constraints.add().all_diff.exprs, row.args)


def _element(proto: CpModelProto, row: Row) -> None:
    target, index, *options = row.args
    element = proto.constraints.add().element
    _write_sum(element.linear_target, target)
    _write_sum(element.linear_index, index)
    _write_sums(element.exprs, options)


def _table(proto: CpModelProto, row: Row) -> None:
    table = proto.constraints.add().table
    _write_sums(table.exprs, row.args)
    table.values.extend(row.data[0])
    table.negated = row.kind == "forbidden_table"


def _circuit(proto: CpModelProto, row: Row) -> None:
    circuit = proto.constraints.add().circuit
    circuit.tails.extend(row.data[0])
    circuit.heads.extend(row.data[1])
    circuit.literals.extend(row.columns)


def _inverse(proto: CpModelProto, row: Row) -> None:
    inverse, size = proto.constraints.add().inverse, len(row.args) // 2
    inverse.f_direct.extend(row.columns[:size])
    inverse.f_inverse.extend(row.columns[size:])


def _automaton(proto: CpModelProto, row: Row) -> None:
    automaton = proto.constraints.add().automaton
    (automaton.starting_state,), accepting, states, symbols, next_states = row.data
    _write_sums(automaton.exprs, row.args)
    automaton.final_states.extend(accepting)
    automaton.transition_tail.extend(states)
    automaton.transition_label.extend(symbols)
    automaton.transition_head.extend(next_states)


def _no_overlap(proto: CpModelProto, row: Row) -> None:
    intervals = _write_intervals(proto, row.args)
    proto.constraints.add().no_overlap.intervals.extend(intervals)


def _cumulative(proto: CpModelProto, row: Row) -> None:
    size = len(row.args) // 4
    intervals = _write_intervals(proto, row.args[: 3 * size])
    cumulative = proto.constraints.add().cumulative
    cumulative.intervals.extend(intervals)
    _write_sums(cumulative.demands, row.args[3 * size : -1])
    _write_sum(cumulative.capacity, row.args[-1])


def _write_intervals(proto: CpModelProto, parts: Sequence[Sum]) -> range:
    first = len(proto.constraints)
    for start, size, end in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
        interval = proto.constraints.add().interval
        _write_sum(interval.start, start)
        _write_sum(interval.size, size)
        _write_sum(interval.end, end)
    return range(first, len(proto.constraints))


def _false(proto: CpModelProto, _: Row) -> None:
    write_linear(proto, [], [], [1, 1])


_GLOBALS: dict[str, Callable[[CpModelProto, Row], None]] = {
    "all_different": _all_different,
    "automaton": _automaton,
    "circuit": _circuit,
    "cumulative": _cumulative,
    "element": _element,
    "false": _false,
    "forbidden_table": _table,
    "inverse": _inverse,
    "no_overlap": _no_overlap,
    "table": _table,
}
