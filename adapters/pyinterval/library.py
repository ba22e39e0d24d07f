"""Imports pyinterval, and refuses to run where it would not round outward."""

from hybrid import InputError

try:
    import crlibm
    from interval import fpu, imath, interval
except ImportError as error:
    raise InputError(
        "the pyinterval back-end is not installed. In a clone of the project, run: "
        'pip install --build-constraint build-constraints.txt ".[pyinterval]"'
    ) from error

__all__ = ["crlibm", "fpu", "imath", "interval", "require_directed_rounding"]


def require_directed_rounding() -> None:
    """pyinterval passes x86's numbers for the rounding modes on ARM too, and does not notice that they are refused."""
    (above,), (below,) = interval(1.0) + 2.0**-60, interval(1.0) - 2.0**-60
    if not below.inf < 1 < above.sup:
        raise InputError("pyinterval cannot set the rounding mode of this processor: use the native back-end")
