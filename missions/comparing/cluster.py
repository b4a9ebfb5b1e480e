"""The same runs on a dask.distributed cluster, whose workers each keep a `Pool`."""

import contextlib
import uuid
import warnings
from collections.abc import Generator, Sequence
from typing import Any

from ...files.errors import InputError
from ...files.progress import log
from .pool import Pool
from .records import Run
from .trials import Trial

CONNECT_SECONDS = 10
CLOSE_SECONDS = 0.4

# On a dask worker: a pool for each comparison that is using it.
_POOLS: dict[str, Pool] = {}


def run_on_cluster(trials: Sequence[Trial], address: str) -> Generator[Run, None, None]:
    """The runs, as they finish. Those of a worker that dies are made again by another."""
    client, comparison = _connect(address), uuid.uuid4().hex
    from distributed import KilledWorker, as_completed

    try:
        if not client.nthreads():
            log.warning(f"The scheduler has no workers yet. Start one: dask worker {address}")
        blanks = {f"run-{comparison}-{n}": trial.blank for n, trial in enumerate(trials)}
        for future in as_completed(
            _submit(client, trials, list(blanks), comparison), loop=client.loop
        ):
            try:
                run = future.result()
            except KilledWorker:
                run = blanks[future.key]._replace(reason="Each worker that tried it died.")
            except Exception as error:  # not the planner's: those are caught in its process
                raise InputError(
                    f"The cluster at {address} failed: {type(error).__name__}: {error}. Check that "
                    "it is up, and that every worker has the same eelpath installed."
                ) from None
            yield run
    finally:
        with contextlib.suppress(Exception):  # the cluster may be gone
            client.run(_close_pool, comparison, on_error="ignore", callback_timeout=CLOSE_SECONDS)
        with contextlib.suppress(Exception):
            client.close(timeout=CLOSE_SECONDS)


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            'A scheduler needs the cluster extra. In the clone: pip install ".[cluster]"'
        ) from None
    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(
            f"No scheduler answers at {address}: {error}. Start one with `dask scheduler`, and "
            "give the address that it prints."
        ) from None


def _submit(client: Any, trials: Sequence[Trial], keys: list[str], comparison: str) -> list[Any]:
    # A scene goes once, as a task. Scattered data would be lost with the workers that hold it.
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")
        sites = {site: client.submit(bytes, site, pure=False) for site in {t.site for t in trials}}
    return [
        client.submit(_run, comparison, sites[t.site], _Order(t._replace(site=b"")), key=key)
        for key, t in zip(keys, trials)
    ]


class _Order:
    """Hides a trial from dask, which would look into its tuples for tasks."""

    def __init__(self, trial: Trial) -> None:
        self.trial = trial


def _run(comparison: str, site: bytes, order: _Order) -> Run:
    return _POOLS.setdefault(comparison, Pool()).run(order.trial._replace(site=site))


def _close_pool(comparison: str) -> None:
    # It stays listed, closed, so that a run that is already on its way starts no new process.
    _POOLS.setdefault(comparison, Pool()).close()
