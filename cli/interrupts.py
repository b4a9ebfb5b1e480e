"""Ctrl-C, answered at once.

Python would raise KeyboardInterrupt only when the compiler or a kernel next returns to it, and a
callback inside the compiler would swallow it with a traceback. So a thread of its own waits for the
signal, removes any half-written files, and ends the process.
"""

import os
import signal
import socket
import sys
import threading

from ..files.atomic import discard_drafts
from .console import clear_progress

INTERRUPTED = 130


def stop_at_interrupt() -> None:
    """Call from the main thread, in a process that has no workers to wind down."""
    if signal.getsignal(signal.SIGINT) is signal.SIG_IGN:
        return
    listener, bell = socket.socketpair()
    bell.setblocking(False)
    signal.set_wakeup_fd(bell.detach())
    signal.signal(signal.SIGINT, lambda number, frame: None)
    threading.Thread(target=_await_interrupt, args=[listener], daemon=True).start()


def _await_interrupt(listener: socket.socket) -> None:
    while listener.recv(1)[0] != signal.SIGINT:
        pass
    try:
        clear_progress()
        print("eelpath: interrupted.", file=sys.stderr, flush=True)
        discard_drafts()
    finally:
        os._exit(INTERRUPTED)
