"""The command line. Each command has a file, and imports what is slow to load only when it runs."""

import atexit
import gc
import sys
import warnings
from collections.abc import Sequence

from ..base.errors import InputError
from ..base.output import BAD_INPUT, INTERRUPTED, tell
from .signals import leave_stragglers, terminating_as_ctrl_c


def main(args: Sequence[str] | None = None) -> None:
    """Run a command, and exit with its code."""
    atexit.register(gc.freeze)  # spares a last collection over every library, which can take 0.4 s
    try:
        with terminating_as_ctrl_c():
            _run(args)
    except SystemExit as leaving:
        if args is None:  # else a program has called it, and goes on
            leave_stragglers(leaving.code)
        raise


def _run(args: Sequence[str] | None) -> None:
    try:
        from .ampl import is_protocol, serve
        from .app import app

        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: tell(f"hybrid: warning: {message}")
            given = sys.argv[1:] if args is None else args
            if is_protocol(given):
                sys.exit(serve(given))
            app(args, prog_name="hybrid")
    except InputError as error:
        tell(f"hybrid: {error}")
        sys.exit(BAD_INPUT)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
