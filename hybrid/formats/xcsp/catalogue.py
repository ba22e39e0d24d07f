"""Global constraints, with the parameters and meanings of Beldiceanu, Carlsson and Rampon's catalogue."""

from collections.abc import Callable, Iterable, Sequence
from itertools import combinations

from ...base.errors import InputError
from ...model.constraints import compare
from ...model.element import position, select
from ...model.expression import Constant, Expr, Variable, total
from ...model.globals.all_different import all_different
from ...model.globals.costs import global_cardinality
from ...model.globals.lexicographic import lex_less, lex_less_equal
from ...model.globals.pieces import between, distinct_count, is_among
from ...model.globals.routes import circuit
from ...model.globals.scheduling import cumulative, no_overlap
from ...model.logic import Constraints, any_of
from ..building import extremum
from ..source import quote
from .arguments import Value, is_nil, items, records, relation, term, terms, whole
from .budget import Budget


class Catalogue:
    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        # Each with its parameters, for the error. The names are without case and underscores, where files differ.
        self._builders: dict[str, tuple[str, Callable[..., Constraints]]] = {
            "alldifferent": ("[variables]", lambda xs: all_different(terms(xs))),
            "alldifferentexcept0": ("[variables]", lambda xs: all_different(terms(xs), except_=0)),
            "among": ("count [variables] [values]", self._among),
            "atleast": ("count [variables] value", lambda n, xs, v: _count(xs, v) >= term(n)),
            "atmost": ("count [variables] value", lambda n, xs, v: _count(xs, v) <= term(n)),
            "circuit": ("[nodes]", _circuit),
            "count": (
                "value [variables] relation limit",
                lambda v, xs, op, n: compare(relation(op), _count(xs, v), term(n)),
            ),
            "cumulative": ("[tasks] limit", _cumulative),
            "cycle": ("count [nodes]", _cycle),
            "diffn": ("[boxes]", self._diffn),
            "disjunctive": ("[tasks]", _disjunctive),
            "element": ("index [table] value", lambda i, xs, v: select(term(i) - 1, terms(xs)) == term(v)),
            "exactly": ("count [variables] value", lambda n, xs, v: _count(xs, v) == term(n)),
            "globalcardinality": ("[variables] [counts]", lambda xs, ns: global_cardinality(terms(xs), _counts(ns))),
            "globalcardinalitywithcosts": ("[variables] [counts] [costs] total", _cardinality_with_costs),
            "lexgreater": ("[first] [second]", lambda a, b: lex_less(terms(b), terms(a))),
            "lexgreatereq": ("[first] [second]", lambda a, b: lex_less_equal(terms(b), terms(a))),
            "lexless": ("[first] [second]", lambda a, b: lex_less(terms(a), terms(b))),
            "lexlesseq": ("[first] [second]", lambda a, b: lex_less_equal(terms(a), terms(b))),
            "maximum": ("value [variables]", lambda v, xs: _extremum("max", xs) == term(v)),
            "minimum": ("value [variables]", lambda v, xs: _extremum("min", xs) == term(v)),
            "minimumweightalldifferent": ("[variables] [costs] total", _assignment),
            "notallequal": ("[variables]", lambda xs: _extremum("min", xs) < _extremum("max", xs)),
            "nvalue": ("count [variables]", lambda n, xs: self._distinct(xs) == term(n)),
            "nvalues": (
                "[variables] relation limit",
                lambda xs, op, n: compare(relation(op), self._distinct(xs), term(n)),
            ),
            "weightedsum": ("[terms] relation limit", _weighted_sum),
        }

    def builder(self, name: str) -> Callable[[Sequence[Value]], Constraints]:
        if (key := name.lower().replace("_", "")) not in self._builders:
            raise InputError(f"the global constraint {quote(name)} is not supported")
        usage, make = self._builders[key]

        def build(values: Sequence[Value]) -> Constraints:
            if len(values) != len(usage.split()):
                raise InputError(f"{name} takes the parameters '{usage}', but there are {len(values)}")
            return make(*values)

        return build

    def _among(self, count: Value, variables: Value, values: Value) -> Constraints:
        listed, wanted = terms(variables), sorted(set(map(whole, items(values))))
        self._budget.spend(len(listed) * len(wanted))
        return total(is_among(x, wanted) for x in listed) == term(count)

    def _distinct(self, variables: Value) -> Expr:
        self._budget.spend(len(items(variables)) ** 2)
        return distinct_count(terms(variables))

    def _diffn(self, value: Value) -> Constraints:
        boxes = [[_span(*side) for side in records(box, "ori", "siz", "end")] for box in items(value)]
        if len({len(box) for box in boxes}) > 1:
            raise InputError("the boxes of diffn differ in their number of dimensions")
        self._budget.spend(len(boxes) * sum(map(len, boxes)))
        rules: list[Expr] = [rule for box in boxes for _, size, ties in box for rule in (size >= 0, *ties)]
        for first, second in combinations(boxes, 2):
            sides = zip([*first, *second], [*second, *first], strict=True)
            rules.append(any_of(_is_before(start, size, later) for (start, size, _), (later, _, _) in sides))
        return rules


def _is_before(start: Expr, size: Expr, later: Expr) -> Constraints:
    return start + size <= later if _is_positive(size) else [start + size <= later, size == 0]


def _is_positive(amount: Expr) -> bool:
    least = amount.value if isinstance(amount, Constant) else amount.lo if isinstance(amount, Variable) else None
    return least is not None and least > 0


def _count(variables: Value, value: Value) -> Expr:
    return total(x == term(value) for x in terms(variables))


def _extremum(op: str, variables: Value) -> Expr:
    if not (listed := terms(variables)):
        raise InputError("the list of variables is empty")
    return extremum(op, *listed)


def _weighted_sum(products: Value, op: Value, limit: Value) -> Constraints:
    weighted = total(whole(coef) * term(var) for coef, var in records(products, "coef", "var"))
    return compare(relation(op), weighted, term(limit))


def _span(origin: Value, length: Value, end: Value) -> tuple[Expr, Expr, list[Expr]]:
    """A start and a length from any two of the three, and the constraint that ties them if all are given."""
    if sum(map(is_nil, (origin, length, end))) > 1:
        raise InputError("of an origin, a duration and an end, only one may be left out")
    if is_nil(origin):
        return term(end) - term(length), term(length), []
    if is_nil(length):
        return term(origin), term(end) - term(origin), []
    return term(origin), term(length), [] if is_nil(end) else [term(origin) + term(length) == term(end)]


def _cumulative(value: Value, limit: Value) -> Constraints:
    tasks = records(value, "origin", "duration", "end", "height")
    spans = [_span(*task[:3]) for task in tasks]
    starts, durations, ties = ([span[k] for span in spans] for k in range(3))
    return [cumulative(starts, durations, [term(task[3]) for task in tasks], term(limit)), ties]


def _disjunctive(value: Value) -> Constraints:
    tasks = records(value, "origin", "duration")
    starts, durations = ([term(task[k]) for task in tasks] for k in range(2))
    if all(map(_is_positive, durations)):
        return no_overlap(starts, durations)
    return cumulative(starts, durations, [1] * len(tasks), 1)  # a task of duration 0 may lie inside another


def _circuit(value: Value) -> Constraints:
    nodes = records(value, "index", "succ")
    after = {whole(index): term(succ) for index, succ in nodes}
    if sorted(after) != list(range(1, len(nodes) + 1)):
        raise InputError(f"the nodes must be numbered from 1 to {len(nodes)}")
    return circuit([after[index] - 1 for index in sorted(after)])


def _cycle(count: Value, nodes: Value) -> Constraints:
    if not isinstance(number := term(count), Constant) or number.value != 1:
        raise InputError("the global constraint 'cycle' is supported only with the count 1")
    return _circuit(nodes)


def _counts(value: Value) -> dict[int, Expr]:
    counts = {whole(val): term(count) for val, count in records(value, "val", "noccurrence")}
    if len(counts) < len(items(value)):
        raise InputError("a value has two counts")
    return counts


def _cardinality_with_costs(variables: Value, counts: Value, matrix: Value, cost: Value) -> Constraints:
    listed, wanted = terms(variables), _counts(counts)
    return [global_cardinality(listed, wanted, closed=True), _price(listed, wanted, matrix) == term(cost)]


def _assignment(variables: Value, matrix: Value, cost: Value) -> Constraints:
    listed = terms(variables)
    price = _price(listed, range(1, len(listed) + 1), matrix)
    return [all_different(listed), (between(1, x, len(listed)) for x in listed), price == term(cost)]


def _price(listed: Sequence[Expr], values: Iterable[int], matrix: Value) -> Expr:
    """The entry {i j c} says that the i-th variable costs c at the j-th value."""
    columns = {value: j for j, value in enumerate(values, 1)}
    entries = records(matrix, "i", "j", "c")
    costs = {(whole(i), whole(j)): whole(c) for i, j, c in entries}
    is_inside = all(1 <= i <= len(listed) and 1 <= j <= len(columns) for i, j in costs)
    if not (costs and is_inside and len(costs) == len(entries) == len(listed) * len(columns)):
        raise InputError(f"expected one cost for each of {len(listed)} variables at each of {len(columns)} values")
    ordered = sorted(columns)
    return total(select(position(x, ordered), [costs[i, columns[v]] for v in ordered]) for i, x in enumerate(listed, 1))
