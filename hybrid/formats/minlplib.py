"""Instances of MINLPLib, each downloaded once into the user's cache."""

import hashlib
import http.client
import logging
import os
import re
import time
import urllib.error
import urllib.request
from importlib.metadata import version
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import platformdirs

from ..base.errors import InputError
from ..base.saving import write_whole
from . import nl, packing
from .source import Source, quote

SITE = "https://www.minlplib.org/nl"
SILENT_SECONDS = 30.0
TOTAL_SECONDS = 900.0
_NAME = re.compile(r"([A-Za-z0-9][A-Za-z0-9_-]{0,99})(?:\.nl)?")

# A program that has not set up logging shows a warning on standard error, and a download must not go unseen.
_say = logging.getLogger("hybrid").warning


def cached(name: str, base_url: str | None = None) -> Path:
    """The instance's file, which is downloaded if it is not there yet."""
    if (checked := _NAME.fullmatch(name)) is None:
        raise InputError(f"{quote(name)} is not a name of MINLPLib, which has letters, digits, _ and - only")
    base = (base_url or os.environ.get("HYBRID_MINLPLIB_URL") or SITE).rstrip("/")
    # Another site may give the same name to another model.
    folder = "minlplib" if base == SITE else f"minlplib-{hashlib.sha256(ascii(base).encode()).hexdigest()[:12]}"
    path = platformdirs.user_cache_path("hybrid", appauthor=False) / folder / f"{checked[1]}.nl"
    if not os.path.isfile(path):
        url = f"{base}/{path.name}"
        _require_web_address(url)
        _say("hybrid: downloading %s to %s", url, path)
        try:
            content = _model_at(url)
        except InputError as error:
            raise InputError(f"{url} could not be downloaded: {error}") from None
        write_whole(path, content)
    return path


def _require_web_address(url: str) -> None:
    if not re.fullmatch(r"https?://[!-.0-~]+/[!-~]*", url, re.IGNORECASE):
        raise InputError(f"expected an address that starts with https:// or http://, in ASCII, found {url!r}")


def _model_at(url: str) -> bytes:
    try:
        content, is_whole = _download(url)
    except InputError:
        raise
    except urllib.error.HTTPError as error:
        error.close()
        cause = "there is no instance of that name" if error.code == http.HTTPStatus.NOT_FOUND else "the server refused"
        raise InputError(f"{cause} (HTTP status {error.code})") from None
    except http.client.IncompleteRead:
        raise InputError("the connection broke before the end of the file") from None
    except (OSError, ValueError, http.client.HTTPException) as error:
        reason = getattr(error, "reason", None) or error
        silence = f"the server was silent for {SILENT_SECONDS:g} seconds"
        raise InputError(silence if isinstance(reason, TimeoutError) else str(reason)) from None
    source = Source(Path("the reply"), packing.unpack(content))
    if not nl.recognises(source):
        raise InputError(f"the reply is not an .nl file: it starts with {quote(source.text.lstrip())}")
    if not is_whole:
        nl.parse(source)  # only the content can show that it was cut, and it would stay in the cache for ever
    return content


def _download(url: str) -> tuple[bytes, bool]:
    """The content, and whether the server told where it ends."""
    deadline = time.monotonic() + TOTAL_SECONDS
    request = urllib.request.Request(url, headers={"User-Agent": f"hybrid/{version('hybrid-solver')}"})
    with urllib.request.build_opener(_Redirects).open(request, timeout=SILENT_SECONDS) as reply:

        def read(size: int) -> bytes:
            if time.monotonic() > deadline:
                raise InputError(f"it took more than {TOTAL_SECONDS:g} seconds")
            piece: bytes = reply.read1(size)
            return piece

        promised = reply.length
        packing.require_size(promised or 0, packing.FILE_BYTES)
        content = packing.read_bounded(read, packing.FILE_BYTES)
        if len(content) < (promised or 0):
            raise http.client.IncompleteRead(content)
        return content, promised is not None or reply.chunked


class _Redirects(urllib.request.HTTPRedirectHandler):
    def redirect_request(
        self, request: urllib.request.Request, reply: Any, code: int, message: str, headers: Any, url: str
    ) -> urllib.request.Request | None:
        reply.close()  # else its body is read, however long it is
        if urlsplit(url).scheme not in ("https", request.type):
            raise InputError(f"the server redirects to {url!r}, which is not https")
        return super().redirect_request(request, reply, code, message, headers, url)
