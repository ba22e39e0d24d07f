"""What every page shares: one file with its style and script inside, in which users' names stay text."""

import base64
import hashlib
import re
from importlib import resources

import jinja2
from markupsafe import Markup

from ..base.output import printable


def fill(name: str, *, styles: tuple[str, ...] = (), scripts: tuple[str, ...] = (), **values: object) -> str:
    """The template of that name. It also gets `style`, `script`, and the `script_hash` for its security policy."""
    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(_template),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=_visible,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["base64"] = _base64
    environment.filters["breakable"] = _breakable
    script = "".join(map(_template, scripts))
    return environment.get_template(name).render(
        style=Markup("".join(map(_template, styles))),
        script=Markup(script),
        script_hash=Markup(_base64(hashlib.sha256(script.encode()).digest())),
        **values,
    )


def _breakable(name: str) -> Markup:
    """Lets a line end between a solver's options, and not in the middle of one."""
    return Markup("<wbr>").join(re.split(r"(?<=[:=,/])", printable(name)))


def _template(name: str) -> str:
    return (resources.files(__package__) / "templates" / name).read_text(encoding="utf-8")


def _visible(value: object) -> object:
    """Escaping leaves control characters alone, and one of them reverses the text that follows."""
    return printable(value) if isinstance(value, str) and not isinstance(value, Markup) else value


def _base64(content: bytes) -> str:
    return base64.b64encode(content).decode()
