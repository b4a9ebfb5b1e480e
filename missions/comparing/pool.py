"""Worker processes on this machine. One that hangs or crashes is replaced, and costs one row."""

import contextlib
import os
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Generator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from typing import Any

from .records import Run
from .trials import Trial
from .worker import CLOCK_OFF, CLOCK_ON, relay, send

# Starting up and compiling do not count towards a run's timeout, but have this limit.
LONGEST_COMPILE = 900.0


class _Worker:
    def __init__(self) -> None:
        # One thread a run, and the same modules as here.
        settings = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", **os.environ}
        settings["PYTHONPATH"] = os.pathsep.join(map(os.path.abspath, sys.path))
        self._process: Any = subprocess.Popen(
            [sys.executable, "-P", "-c", f"from {send.__module__} import serve; serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=settings,
            start_new_session=True,  # Ctrl-C is for the parent to deal with
        )
        self._answers: queue.SimpleQueue[Any] = queue.SimpleQueue()
        relay(self._process.stdout, self._answers, at_end=lambda: self._answers.put(None))
        self._site = b""

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def run(self, trial: Trial) -> Run:
        new_site, self._site = b"" if trial.site == self._site else trial.site, trial.site
        with contextlib.suppress(OSError, ValueError):  # its death is reported below
            send(self._process.stdin, (trial.blank, new_site, trial.entrant))
        answer, end = CLOCK_OFF, time.monotonic() + 2 * trial.timeout + LONGEST_COMPILE
        try:
            while answer in (CLOCK_ON, CLOCK_OFF):
                patience = trial.timeout if answer == CLOCK_ON else LONGEST_COMPILE
                answer = self._answers.get(timeout=max(min(patience, end - time.monotonic()), 0))
        except queue.Empty:
            self.stop()
            reason = f"It was stopped after {trial.timeout:g} s."
            return trial.blank._replace(status="timeout", reason=reason)
        if isinstance(answer, Run):
            return answer
        self.stop()
        reason = f"Its process crashed, with exit code {self._process.returncode}."
        return trial.blank._replace(status="error", reason=reason)

    def stop(self) -> None:
        self._process.kill()
        self._process.wait()
        with contextlib.suppress(OSError):
            self._process.stdin.close()


class Pool:
    """Starts a worker for each thread that calls `run` at one time, and keeps it for the next."""

    def __init__(self) -> None:
        self._lock, self._closed = threading.Lock(), False
        self._idle: list[_Worker] = []
        self._all: set[_Worker] = set()

    def run(self, trial: Trial) -> Run:
        with self._lock:
            if self._closed:
                return trial.blank
            worker = self._idle.pop() if self._idle else _Worker()
            self._all.add(worker)
        run = worker.run(trial)
        with self._lock:
            if worker.alive:
                self._idle.append(worker)
            else:
                self._all.discard(worker)
        return run

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for worker in self._all:
                worker.stop()
            self._all, self._idle = set(), []


def run_locally(trials: Sequence[Trial], jobs: int) -> Generator[Run, None, None]:
    """The runs, as they finish."""
    pool, threads = Pool(), ThreadPoolExecutor(jobs)
    try:
        for future in as_completed([threads.submit(pool.run, trial) for trial in trials]):
            yield future.result()
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
        pool.close()
