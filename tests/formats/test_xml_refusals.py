"""OSiL and XCSP files that are damaged, ask for too much, or hold what is not supported."""

import re

import pytest

from hybrid import InputError
from hybrid.formats import limits, xml_tree
from support.commands import hybrid
from support.xml_files import constraint, formula, osil, osil_objective, read_text, sample, tag, xcsp, xcsp_predicate

TANK, CAR = "tank.osil", "car-colours.xml"
X = '<variable idx="0"/>'
HUGE = 10**12


def assert_refused(text, cause, name="model"):
    with pytest.raises(InputError, match=rf"^{name}, line \d+, column \d+: .*{re.escape(cause)}"):
        read_text(text, name)


@pytest.mark.parametrize("name", [TANK, CAR])
def test_every_cut_is_noticed(name):
    data = sample(name).rstrip().encode()
    for size in range(1, len(data), 7):
        assert_refused(data[:size], "cut short", name)


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        (TANK, 'lb="24"', 'lb="2,4"', "line 17, column 7: lb of <con>: expected a number such as -1.5e3, found '2,4'"),
        (TANK, "</square>", "</sqare>", "line 31, column 66: this end tag does not close the <square> of line 31"),
        (TANK, "</osil>", "", "line 36, column 1: the file ends too early"),
        (CAR, "0 1|0 2", "0 1|0", "line 24, column 5: tuple 2 of this relation: it has 1 values, but the arity is 2"),
        (CAR, '"Madrid"/', '"Madird"/', "line 19, column 5: there is no domain named 'Madird'"),
        (CAR, "instance>", "instances>", "line 2, column 1: expected the element <instance> around the model"),
    ],
)
def test_the_command_names_the_file_the_place_and_the_cause(tmp_path, name, old, new, message):
    (path := tmp_path / name).write_text(sample(name).replace(old, new), encoding="utf-8")
    outcome = hybrid("solve", path)
    assert (outcome.code, outcome.out) == (2, "")
    assert f"{path}, {message}" in outcome.err


@pytest.mark.parametrize("name", [TANK, CAR])
def test_an_empty_file(tmp_path, name):
    (tmp_path / name).touch()
    outcome = hybrid("solve", tmp_path / name)
    assert outcome.code == 2
    assert f"{name}: the file is empty" in outcome.err


def test_columns_count_characters_on_the_first_line_too():
    text = '<?xml version="1.0"?>' + osil('<var name="é"/><var type="S"/>')
    with pytest.raises(InputError, match=f"line 1, column {text.index('<var type') + 1}: "):
        read_text(text)


@pytest.mark.parametrize(
    ("doctype", "content"),
    [
        ('<!DOCTYPE osil [<!ENTITY a "11"><!ENTITY b "&a;&a;">]>', '<var ub="&b;"/>'),
        ('<!DOCTYPE osil [<!ENTITY b SYSTEM "{}">]>', "&b;"),
        ('<!DOCTYPE osil [<!ENTITY % b SYSTEM "{}">%b;]>', ""),
        ('<!DOCTYPE osil [<!ATTLIST var ub CDATA "1">]>', "<var/>"),
        ('<!DOCTYPE osil SYSTEM "{}">', '<var ub="1&b;"/>'),
        ("", "&b;"),
    ],
)
def test_entities_are_never_expanded(tmp_path, doctype, content):
    (other := tmp_path / "other.dtd").write_text('<!ENTITY b "0">')
    assert_refused(doctype.format(other.as_uri()) + osil(content), "XML entities")


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('ub="10"', 'up="10"', "the attribute 'up' of <var> is not supported"),
        ('ub="10"', 'ub="NaN"', "expected a number"),
        ('ub="10"', 'ub="1e999999999"', "exponent"),
        ('ub="10"', f'mult="{HUGE}"', "more variables than the limit"),
        ('ub="10"', 'mult="0"', "mult of <var>: expected a whole number of at least 1"),
        ('type="I"', 'type="S"', "variables of type 'S' are not supported"),
        ('Variables="3"', f'Variables="{HUGE}"', "but there are 3"),
        ('"min"', '"least"', "maxOrMin must be min or max"),
        ('"min"', '"min" weight="-1"', "negative weight"),
        ('Objectives="1">', 'Objectives="2"><obj maxOrMin="max"/>', "several objectives are not supported"),
        ('ObjCoef="1"', 'ObjCoef="2"', "but there are 1"),
        ('<coef idx="2">', '<coef idx="3">', "there is no variable 3"),
        ('<coef idx="2">', '<coef idx="1e5000">', "idx of <coef> is too large"),
        ('name="shape"', f'mult="{HUGE}"', "more constraints than the limit"),
        ('Values="2"', f'Values="{HUGE}"', "more linear coefficients than the limit"),
        ('Values="2"', 'Values="0"', "must rise from 0 to numberOfValues"),
        ('<el mult="2">', f'<el mult="{HUGE}">', "<start> needs 3 entries, but has more"),
        ('<el mult="2">0', "<el>0</el><el>5", "must rise from 0 to numberOfValues"),
        ('incr="1"', 'incr="-1"', "there is no variable -1"),
        ("<el>-1</el>", "", "<value> needs 2 entries, but has 1"),
        ("<el>-1</el><el>1</el>", "<base64BinaryData>AAAA</base64BinaryData>", "take 16 bytes, but there are 3"),
        ("<el>-1</el><el>1</el>", "<base64BinaryData>é</base64BinaryData>", "not valid base64"),
        ("<el>-1</el><el>1</el>", tag("base64BinaryData", "/" * 21 + "w=="), "infinite or not a number"),
        ("<el>-1</el>", "-1", "holds the text '-1'"),
        ("<colIdx>", "<rowIdx/><colIdx>", "<rowIdx> is not supported"),
        ('<qTerm idx="-1"', '<qTerm idx="-2"', "there is no objective '-2'"),
        ('<nl idx="0">', '<nl idx="2">', "there is no constraint 2"),
        ('<nl idx="0">', '<nl idx="0"><PI/>', "one expression, not 2"),
        ("<nl ", "<nl/><nl ", "but there are 2"),
        ("square>", "gammaFn>", "the operator <gammaFn> is not supported"),
        ("square>", "plus>", "<plus> takes 2 operand(s), not 1"),
        ("square>", "not>", "takes statements"),
        (X, '<number type="random" value="1"/>', "type real"),
        (X, tag("if", X, X, X), "a number as the condition"),
        (X, "<number/>", "needs the attribute value"),
        ("</instanceData>", "<cones/></instanceData>", "<cones> is not supported"),
        ("</instanceData>", "<variables/></instanceData>", "already has a <variables>, on line 8"),
        ("</osil>", "</osil><osil/>", "not valid XML"),
    ],
)
def test_osil(old, new, cause):
    assert_refused(sample(TANK).replace(old, new), cause)


@pytest.mark.parametrize(
    ("sos", "cause"),
    [
        (tag("sos", type=3), "type above 2"),
        (tag("sos", '<var idx="0"/>' * 2, type=1), "twice"),
        (tag("sos", tag("variables", tag("el", 0, mult=HUGE), numberOfEl=HUGE), type=1), "than the limit"),
    ],
)
def test_ordered_sets(sos, cause):
    assert_refused(osil("<var/>", tag("specialOrderedSets", sos)), cause)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("<instance>", '<instance format="XCSP3" type="CSP">', "XCSP3 is not supported"),
        ("XCSP 2.0", "1.1", "XCSP1 is not supported"),
        ("nbSolutions", 'type="QCSP+" nbSolutions', "'QCSP+' are not supported"),
        ("nbSolutions", 'maximize="true" nbSolutions', "maximize is not supported"),
        ("</instance>", "<quantification/></instance>", "(QCSP) are not supported"),
        ("</instance>", "<objective/></instance>", "<objective> is not supported"),
        (">1..3", ">3..1", "runs backwards"),
        (">1..3", ">1 .. 3", "without spaces"),
        (">1..3", ">1,2,3", "expected an integer, found '1,2,3'"),
        (">1..3", f">1 2 {10**16}", "cannot reach beyond ±2**53"),
        (">1..3", "><range/>", "<range> is not supported in <domain>"),
        ('name="capot"', 'name="toit"', "the name 'toit' is already taken"),
        ('name="capot"', 'name="7"', "'7' cannot be the name of a variable"),
        ('"supports"', '"allowed"', "must be supports, conflicts or soft"),
        ('"supports"', '"soft"', "needs the attribute defaultCost"),
        ('"supports"', '"soft" defaultCost="-1"', "a cost cannot be negative"),
        ('"supports"', '"soft" defaultCost="1"', "must start with a cost"),
        ('"supports">0 0|', '"soft" defaultCost="1">1:1 1|2:', "already listed with another cost"),
        ('nbConstraints="6"', 'initialcost="6"', "the attribute 'initialcost'"),
        ("portières capot", "portières_capot", "no variable of that name"),
        ('arity="2" scope="portières capot"', 'scope="capot"', "the relation's arity is 2"),
        ('reference="same"', 'reference="equal"', "no relation, predicate or function named 'equal'"),
        ('reference="same"', 'reference="global:geost"', "the global constraint 'geost' is not supported"),
    ],
)
def test_xcsp(old, new, cause):
    assert_refused(sample(CAR).replace(old, new), cause)


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        (tag("functional", "eq(X,Z)"), "'Z' is neither an integer nor one of the parameters"),
        (tag("functional", "eq(X,1.5)"), "cannot go on with '.5)'"),
        (tag("functional", "eq(X,Y"), "ends too early"),
        (tag("functional", "eq(X,Y))"), "cannot go on with ')'"),
        (tag("functional", "eq(X)"), "eq takes 2 operand(s), not 1"),
        (tag("functional", "add(X,Y)"), "must be true or false"),
        (tag("functional", "exit(1)"), "the operator 'exit' is not supported"),
        (tag("functional", f"eq(mul({','.join(['9' * 2000] * 99)}),X)"), "too many digits"),
        (tag("infix", "X ? Y"), "ends too early"),
        (tag("infix", "X = Y", syntax="Pascal"), "only C is"),
        (tag("postfix", "X eq"), "eq lacks an operand"),
        (tag("postfix", "X Y"), "expected one expression, found 2"),
        (tag("math", "<apply><sin/></apply>"), "the operator <sin> is not supported"),
        (tag("math", "<piecewise/>"), "one <otherwise>"),
        ("", "needs a <functional>"),
    ],
    ids=lambda text: text[:40],
)
def test_predicates(body, cause):
    assert_refused(xcsp_predicate(body), cause)


@pytest.mark.parametrize(
    ("name", "parameters", "cause"),
    [
        ("allDifferent", "[x y", "lack a ']'"),
        ("allDifferent", "[x y}", "closes nothing"),
        ("allDifferent", "[" * 10_000, "nested more than"),
        ("allDifferent", "[x z]", "'z' is neither an integer nor a variable in the constraint's scope"),
        ("element", "x [y]", "takes the parameters 'index [table] value'"),
        ("element", "x y 1", "expected a list"),
        ("weightedSum", "[{x y}] <eq/> 1", "expected an integer, found 'x'"),
        ("weightedSum", "[{1 y}] 1 1", "expected one of <eq/>"),
        ("weightedSum", "[{/coeff 1 /var y}] <eq/> 1", "the key 'coeff' is unknown"),
        ("cumulative", "[{x <nil/> <nil/> 1}] 1", "only one may be left out"),
        ("cycle", "2 [{1 x} {2 y}]", "only with the count 1"),
        ("minimum_weight_alldifferent", "[x y] [{1 1 0}] 1", "one cost for each"),
    ],
    ids=lambda text: text[:40],
)
def test_global_constraints(name, parameters, cause):
    assert_refused(xcsp(dict.fromkeys("xyz", "1 2"), constraint("x y", f"global:{name}", parameters)), cause)


def test_what_is_written_once_counts_each_time_that_it_is_used(monkeypatch):
    monkeypatch.setattr(limits, "TERMS", 1000)
    long = tag("predicates", formula(tag("functional", f"eq(X,add({','.join('Y' * 50)}))")))
    assert len(read_text(xcsp({"x": "0 1"}, constraint("x", "P", "x x") * 10, long)).constraints) == 10
    assert_refused(xcsp({"x": "0 1"}, constraint("x", "P", "x x") * 20, long), "than the limit of 1,000")
    assert_refused(xcsp(dict.fromkeys("xy", "0..600 700"), ""), "than the limit of 1,000")
    assert_refused(xcsp({"x": "0 1"}, constraint("x", "global:nvalue", f"1 [{'x ' * 40}]")), "than the limit of 1,000")
    assert_refused(xcsp({"x": "0"}, constraint("x", "P", f"x {'9' * 2000}") * 10, long), "than the limit of 1,000")
    assert_refused(osil(tag("var", name="n" * 200, mult=100)), "characters in the names")


def test_limits_of_the_xml_itself(monkeypatch):
    monkeypatch.setattr(limits, "NESTING", 50)
    monkeypatch.setattr(limits, "TERMS", 100)
    monkeypatch.setattr(xml_tree, "LONGEST_TAG", 1000)
    assert_refused(osil_objective("<abs>" * 50 + X + "</abs>" * 50), "levels of nesting")
    assert_refused(xcsp_predicate(tag("functional", "not(" * 51 + "true" + ")" * 51)), "levels of nesting")
    assert_refused(osil("<var/>" * 100), "XML elements")
    assert_refused(osil(f"<!--{' ' * 3_000_000}-->"), "bytes in one tag or comment")
