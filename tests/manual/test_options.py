"""The keywords of `solve` and the documented flags agree with the one table of options."""

import inspect
import re
from dataclasses import fields

import hybrid as hy
from hybrid.interfaces.options import Options
from support.manual import ROOT


def test_solve_has_a_keyword_for_each_option():
    parameters = inspect.signature(hy.solve).parameters.values()
    keywords = {each.name: (each.annotation, each.default) for each in parameters}
    del keywords["model"], keywords["listener"]
    assert keywords == {option.name: (option.type, option.default) for option in fields(Options)}


def test_the_page_gives_each_flag_with_its_default():
    page = (ROOT / "docs" / "command-line.md").read_text(encoding="utf-8")
    section = page.partition("\n## solve")[2].partition("\n### ")[0]
    stated = dict(re.findall(r"^\| `--([a-z-]+)[^|]*\| *`?([^|`]*?)`? *\|", section, re.MULTILINE))
    for option in fields(Options):
        flag = ("no-" if option.default is True else "") + option.name.replace("_", "-")
        if isinstance(option.default, bool | str | None):
            assert stated[flag] == {True: "", False: "", None: "none"}.get(option.default, option.default), flag
        else:
            assert float(stated[flag]) == option.default, flag
