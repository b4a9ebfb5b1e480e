"""The process in which runs are made. It reads pickled orders, and answers on standard output."""

import logging
import os
import pickle
import queue
import sys
import threading
import traceback
from collections.abc import Callable
from typing import IO, Any

from numba.core import event

from ...files.progress import log
from .records import Run
from .trials import Site, fill_in, plan_on

# Sent as a run starts or goes on, and as it pauses to compile, which is no hang.
CLOCK_ON, CLOCK_OFF = "on", "off"


def send(stream: IO[bytes], message: object) -> None:
    pickle.dump(message, stream)
    stream.flush()


def relay(
    stream: IO[bytes], messages: queue.SimpleQueue[Any], at_end: Callable[[], object]
) -> None:
    """Queue the stream's messages from a thread, so that they can be waited for with a timeout."""

    def read() -> None:
        try:
            with stream:
                while True:
                    messages.put(pickle.load(stream))
        except (EOFError, OSError, pickle.UnpicklingError):
            at_end()

    threading.Thread(target=read, daemon=True).start()


class _CompilerWatch(event.Listener):
    """Numba holds its lock while it compiles a kernel, and while it loads one from the cache."""

    def __init__(self, answers: IO[bytes]) -> None:
        self._answers, self._depth, self.count = answers, 0, 0

    def on_start(self, event: Any) -> None:
        self._depth += 1
        if self._depth == 1:
            self.count += 1
            send(self._answers, CLOCK_OFF)

    def on_end(self, event: Any) -> None:
        self._depth -= 1
        if self._depth == 0:
            send(self._answers, CLOCK_ON)


def serve() -> None:
    # A planner may print or read, so the orders and answers move to descriptors of their own.
    incoming, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    log.addHandler(logging.NullHandler())
    orders: queue.SimpleQueue[Any] = queue.SimpleQueue()
    relay(incoming, orders, at_end=lambda: os._exit(0))  # so that no worker outlives its parent
    watch = _CompilerWatch(answers)
    event.register("numba:compiler_lock", watch)
    site: Any = None
    while True:
        blank, new_site, entrant = orders.get()
        site = pickle.loads(new_site) if new_site else site
        # A run that had to compile, load or import something is made again, for a fair time.
        loaded = watch.count, len(sys.modules)
        send(answers, CLOCK_ON)
        run = _attempt(blank, site, entrant)
        if run.status != "error" and loaded != (watch.count, len(sys.modules)):
            send(answers, CLOCK_ON)
            run = _attempt(blank, site, entrant)
        sys.stdout.flush()
        send(answers, run)


def _attempt(blank: Run, site: Site, entrant: bytes) -> Run:
    try:
        # Each run has a fresh copy of the planner, so none depends on those made before it.
        return fill_in(blank, plan_on(site, pickle.loads(entrant), blank.seed, blank.time_limit_s))
    except BaseException as error:  # a user's planner can fail in any way, even by sys.exit
        place = traceback.extract_tb(error.__traceback__)[-1]
        where = f"{os.path.basename(place.filename)}, line {place.lineno}"
        return blank._replace(status="error", reason=f"{type(error).__name__}: {error} ({where})")
