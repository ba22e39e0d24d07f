"""Writing files whole or not at all. Every output goes through here."""

import errno
import os
import shutil
import tempfile
import uuid
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from .errors import InputError


def write_whole(path: Path, content: str | bytes) -> Path:
    """A reader sees the old file or the new one, also after a kill or on a full disk. Text becomes UTF-8."""
    write_together({path: content})
    return path


def require_writable(path: Path) -> None:
    """Raises now what `write_whole` would raise for the place, and leaves nothing behind."""
    try:
        if path.exists() and not path.is_file():  # opening a pipe would wait for its reader
            if not os.access(path, os.W_OK):
                raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
            return
        target = Path(os.path.realpath(path))
        folder = next(parent for parent in target.parents if os.path.lexists(parent))
        # The names that are yet to be made are tried too, under a folder of our own.
        with tempfile.TemporaryDirectory(prefix=".", suffix=".part", dir=folder) as trial:
            twin = Path(trial, target.relative_to(folder))
            twin.parent.mkdir(parents=True, exist_ok=True)
            twin.touch()
    except (OSError, ValueError) as error:
        raise _refusal(path, error) from None


def write_together(files: Mapping[Path, str | bytes]) -> None:
    """No file is put in place until all are on the disk."""
    drafts: dict[Path, Path] = {}
    try:
        for path, content in files.items():
            data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
            if path.exists() and not path.is_file():
                path.write_bytes(data)  # a pipe or a device, such as /dev/stdout, must not be replaced; a folder fails
                continue
            folder = Path(os.path.realpath(path)).parent
            folder.mkdir(parents=True, exist_ok=True)
            drafts[path] = folder / f".{uuid.uuid4().hex}.part"
            with open(drafts[path], "xb") as draft:
                draft.write(data)
                draft.flush()
                os.fsync(draft.fileno())
            with suppress(OSError):
                shutil.copymode(path, drafts[path])
        for path, finished in drafts.items():
            os.replace(finished, os.path.realpath(path))  # a link stays a link
    except (OSError, ValueError) as error:
        raise _refusal(path, error) from None
    finally:
        for left in drafts.values():
            with suppress(OSError):
                left.unlink()


def _refusal(path: Path, error: Exception) -> InputError:
    return InputError(f"{path} could not be written: {getattr(error, 'strerror', error)}")
