"""`hybrid problems`."""

from ..base.output import answer
from ..formats.opening import families
from ..formats.result_json import to_json
from .arguments import AsJson


def problems(as_json: AsJson = False) -> None:
    """List the built-in problems."""
    known = families()
    if as_json:
        listed = [{"pattern": f.pattern, "summary": f.summary, "examples": list(f.examples)} for f in known]
        answer(to_json(problems=listed))
        return
    from ..reports.terminal import Page

    page = Page()
    page.table(("name", "for example", "what it is"), ((f.pattern, ", ".join(f.examples), f.summary) for f in known))
    page.line()
    page.line("A capital letter stands for a size. To solve one: hybrid solve NAME")
    page.show()
