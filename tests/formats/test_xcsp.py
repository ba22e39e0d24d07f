"""What each part of an XCSP file means. The random instances are in test_xcsp_random."""

import math
from itertools import permutations, product

import pytest

import hybrid as hy
from support.commands import hybrid
from support.xml_files import SAMPLES, constraint, formula, read_text, tag, xcsp, xcsp_predicate


def solutions(text):
    result = hy.solve(read_text(text), all=True, discrete="native")
    assert result.status in ("complete", "infeasible")
    return sorted(tuple(solution.values.values()) for solution in result.solutions)


def test_car_colours_has_two_solutions():
    answer = hybrid("solve", SAMPLES / "car-colours.xml", "--all", "--json").json
    fixed = {"portières": 3, "capot": 3, "carrosserie": 3, "pare_chocs": 0, "toit": 2}
    found = sorted((solution["values"] for solution in answer["solutions"]), key=lambda values: values["enjoliveurs"])
    assert (answer["status"], found) == ("complete", [fixed | {"enjoliveurs": 1}, fixed | {"enjoliveurs": 2}])


@pytest.mark.parametrize(
    ("text", "holds"),
    [
        ("X - Y - 1 == 0", lambda x, y: x - y == 1),
        ("X + Y * 2 == -X * -1 + +2", lambda x, y: y == 1),
        ("12 / X / 2 == Y", lambda x, y: x and int(int(12 / x) / 2) == y),
        ("X &lt; 0 || Y &lt; 0 &amp;&amp; X &gt; 1", lambda x, y: x < 0 or (y < 0 and x > 1)),
        ("X &lt; 0 == Y &lt; 0", lambda x, y: (x < 0) == (y < 0)),
        ("!X == Y", lambda x, y: (not x) == y),
        ("(X == 1 ? 2 : X == 2 ? 3 : 0) == Y", lambda x, y: {1: 2, 2: 3}.get(x, 0) == y),
        ("X ? Y ? true : false : Y == 2", lambda x, y: y if x else y == 2),
        ("max(X, Y, 1) == abs(X % 2) + 1", lambda x, y: max(x, y, 1) == x % 2 + 1),
    ],
)
def test_infix_has_the_precedence_of_c(text, holds):
    expected = [point for point in product(range(-3, 4), repeat=2) if holds(*point)]
    assert solutions(xcsp_predicate(tag("infix", text, syntax="C"))) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        *[("div(-7,2)", -3), ("div(7,-2)", -3), ("div(-7,-2)", 3), ("mod(-7,2)", -1), ("mod(7,-2)", 1)],
        *[("pow(2,-1)", 0), ("pow(-1,-3)", -1), ("pow(0,0)", 1), ("if(eq(X,0),5,div(1,X))", 5)],
        *[("div(1,X)", None), ("mod(X,0)", None), ("pow(X,-1)", None), ("div(mod(1,X),9)", None)],
    ],
)
def test_integer_arithmetic_rounds_toward_zero(text, expected):
    found = solutions(xcsp_predicate(tag("functional", f"eq({text},Y)"), x="0", y="-9..9"))
    assert found == ([] if expected is None else [(0, expected)])


def test_division_of_huge_ranges_is_exact():
    body = tag("functional", "and(eq(div(X,1000003),-999999),eq(mod(X,1000003),Y))")
    text = xcsp_predicate(body, x=f"{-(10**13)}..{10**13}", y="-5..-4")
    assert solutions(text) == [(-999999 * 1000003 + rest, rest) for rest in (-5, -4)]


def test_a_table_is_not_made_from_rounded_values():
    text = xcsp_predicate(tag("functional", f"lt(add({2**53},mod(X,2)),add({2**53},Y))"), x="0 1", y="0 1")
    assert solutions(text) == [(0, 1)]


def test_predicates_that_divide_prune_as_tables_do():
    """No knight returns in five moves, which bounds on quotients and remainders cannot show."""
    move = "eq(abs(mul(sub(div(X,8),div(Y,8)),sub(mod(X,8),mod(Y,8)))),2)"
    moves = "".join(constraint(f"{a} {b}", "P", f"{a} {b}") for a, b in zip("abcde", "bcdea", strict=True))
    domains = dict.fromkeys("abcde", "0..63") | {"a": "27"}
    result = hy.solve(read_text(xcsp(domains, moves, tag("predicates", formula(tag("functional", move))))))
    assert (result.status, result.splits) == ("infeasible", 0)


def test_a_huge_domain_keeps_its_gaps():
    body = tag("functional", "le(abs(sub(X,Y)),2)")
    text = xcsp_predicate(body, x=f"{10**12 + 1} 0..{10**12 - 1} {10**15}", y=str(10**12))
    assert [x - y for x, y in solutions(text)] == [-2, -1, 1]


def test_an_empty_domain_is_infeasible():
    assert solutions(xcsp({"x": ""}, "")) == []


def test_all_different_of_version_2_0_has_only_a_scope():
    text = xcsp(dict.fromkeys("abc", "1..3"), constraint("a b c", "global:allDifferent"))
    assert solutions(text) == list(permutations((1, 2, 3)))


def test_the_other_spellings_of_parameters():
    counts = constraint("a b", "global:Global_Cardinality", "[{/var a}{b}] [{/card 2/value 3}]")
    assert solutions(xcsp(dict.fromkeys("ab", "1..3"), counts)) == [(3, 3)]


def test_extensions_are_left_to_their_solvers():
    hint = '<extension solver="other"><order>a</order></extension>'
    text = xcsp({"a": f"1{hint}3", "b": f"<i>5</i>{hint}7"}, hint, hint)
    assert solutions(text) == list(product((1, 3), (5, 7)))


@pytest.mark.parametrize(("maximal", "expected"), [("infinity", 13), (10**30, 13), (14, 13), (13, None), (0, None)])
def test_a_solution_costs_less_than_the_maximal_cost(maximal, expected):
    # The sparse relation costs 2 at (0, 1000000) and (1, 7), and the function is 5 at both.
    soft = tag("relation", "2:0 1000000|1 7|infinity:1 8", name="R", arity=2, semantics="soft", defaultCost=9)
    definitions = tag("relations", soft) + tag("functions", formula(tag("functional", "min(5,Y)"), "Y", "function"))
    used = constraint("x y", "R") + constraint("y", "P", "y")
    text = xcsp({"x": "0 1", "y": "5..1000000"}, used, definitions, "WCSP", initialCost=6, maximalCost=maximal)
    result = hy.solve(read_text(text))
    assert (result.status, result.objective) == ("infeasible" if expected is None else "optimal", expected)
    assert expected is None or math.isclose(result.bound, expected)


def test_wrong_counts_give_one_warning():
    text = (SAMPLES / "car-colours.xml").read_text(encoding="utf-8")
    wrong = text.replace('nbVariables="6"', f'nbVariables="{10**12}"').replace('nbTuples="4"', 'nbTuples="?"')
    with pytest.warns(UserWarning, match="counts wrongly") as caught:
        assert solutions(wrong.replace('nbValues="3"', 'nbValues="0"')) == solutions(text)
    (warning,) = caught
    for part in ("nbValues of <domain> is '0', but there are 3", "but there are 6", "is '?', but there are 4"):
        assert part in str(warning.message)
