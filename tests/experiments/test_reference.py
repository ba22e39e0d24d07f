import pytest

import hybrid as hy
from hybrid.experiments.reference import Known, read_reference

PLAIN = "name,optimum,solutions,quick\nbé,-2.925,,1\nc,1234.5,14200,1\nd,infeasible,,1\ne,1e-3,,0\n"


@pytest.fixture
def read(tmp_path):
    def read(content, where=None):
        (tmp_path / "known.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_reference(tmp_path / "known.csv", where)

    return read


@pytest.mark.parametrize(
    "content",
    [
        PLAIN,
        PLAIN.replace("\n", "\r\n").encode("utf-8-sig"),
        PLAIN.replace(",", "\t").encode("utf-16"),
        PLAIN.replace(",", ";").replace(".", ",").encode("cp1252"),
        "sep=;\n" + PLAIN.replace(",", ";"),
        "Known answers,,,\n\n" + PLAIN.replace("name,optimum", " Name , OPTIMUM").replace("\n", ",,\n,,,\n"),
        PLAIN.replace("1234.5,14200,1", '"1,234.50","14,200",TRUE').replace("-2", "\u22122").replace(",,1", ",n/a,1.0"),
        PLAIN.replace(",", ";").replace("1234.5;14200", "1.234,5;14.200").replace("2.925", "2,925"),
    ],
    ids=range(8),
)
def test_as_spreadsheets_save_it(read, content):
    assert read(content, {"Quick": 1}) == {"bé": Known(-2.925), "c": Known(1234.5, 14200), "d": Known("infeasible")}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no line has the heading 'name'"),
        ("name,value\na,1\n", "needs a column 'optimum', 'best' or 'solutions'"),
        ("name,optimum\na,about 3\n", "line 2: the optimum 'about 3' is not a number"),
        ("name,solutions\na,2.5\n", "line 2: the solutions '2.5' is not a count"),
        ('name,optimum\na,"1,234"\n', "may be 1.234 or 1234"),
        ("name,optimum\na,1,5\n", "line 2: there are more cells than headings"),
        ("name,optimum\na,1\na,2\n", "line 3: the name 'a' is listed before"),
    ],
)
def test_refusals(read, content, message):
    with pytest.raises(hy.InputError, match=message):
        read(content)
