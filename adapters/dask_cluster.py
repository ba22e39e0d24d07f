"""A connection to a Dask cluster, or a cluster of our own on this machine."""

from __future__ import annotations

import logging
import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from multiprocessing import spawn
from typing import TYPE_CHECKING, Any

from ..base.clock import importing
from ..base.errors import InputError

if TYPE_CHECKING:
    from distributed import Client

LOCAL = "local"
_CONNECT_SECONDS = 4
# A terminal sends Ctrl-C to the workers too, and it is for the client to stop them.
_PASS_OVER_INTERRUPTS = "import signal\nsignal.signal(signal.SIGINT, lambda *_: None)\n"


@contextmanager
def connect(address: str, workers: int | None = None) -> Iterator[Client]:
    """A client of the scheduler at `address`. "local" starts `workers` processes on loopback, or one a core."""
    try:
        with importing():
            import distributed
    except ImportError as error:
        raise InputError(f'a scheduler needs Dask ({error}): in a clone, run pip install ".[dask]"') from error
    logging.getLogger("asyncio").addFilter(_is_news)
    logging.getLogger("asyncio").addFilter(_is_worth_logging)
    with ExitStack() as stack:
        if address == LOCAL:
            stack.enter_context(_without_the_script())
            cluster = distributed.LocalCluster(
                n_workers=workers or _cores(),
                threads_per_worker=1,
                processes=True,
                host="127.0.0.1",
                dashboard_address=None,
                # Without a dashboard the scheduler still serves health pages, by default on every interface.
                scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
                worker_dashboard_address="127.0.0.1:0",
                memory_limit=0,
                preload=[_PASS_OVER_INTERRUPTS],
                silence_logs=logging.CRITICAL,
            )
            stack.enter_context(cluster)
            client = distributed.Client(cluster, set_as_default=False)
        else:
            try:
                # A client that fails on a malformed address hangs when it is collected.
                distributed.comm.addressing.get_address_host_port(address)
                client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
            except (OSError, ValueError, TypeError, RuntimeError) as error:
                raise InputError(
                    f"no Dask scheduler answers at {address!r} ({error}): start one with `dask scheduler`, "
                    f"or give {LOCAL!r}"
                ) from error
        stack.callback(_close, client)
        yield client


@contextmanager
def _without_the_script() -> Iterator[None]:
    """A spawned process first runs the user's script, which would start a cluster again. Our workers need none of it.

    It lasts as long as the cluster, which replaces a worker that dies.
    """
    usual = spawn.get_preparation_data

    def preparation(name: str) -> dict[str, Any]:
        is_worker = name.startswith("Dask")
        return {key: value for key, value in usual(name).items() if not (is_worker and key.startswith("init_main"))}

    spawn.get_preparation_data = preparation
    try:
        yield
    finally:
        spawn.get_preparation_data = usual


def _is_news(record: logging.LogRecord) -> bool:
    """Giving up on a lost reply leaves a task in Dask that ends with an exception of its own."""
    return not (record.exc_info and type(record.exc_info[1]).__name__ == "AllExit")


def _is_worth_logging(record: logging.LogRecord) -> bool:
    """A wait for a reply that timed out leaves a task behind. Dask ends that by an exception which nobody reads."""
    return not record.exc_info or type(record.exc_info[1]).__name__ != "AllExit"


def _close(client: Client) -> None:
    """Quietly, since a client that has lost its scheduler logs a long traceback here."""
    logger = logging.getLogger("distributed.client")
    level = logger.level
    logger.setLevel(logging.CRITICAL)
    try:
        client.close()
    finally:
        logger.setLevel(level)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
