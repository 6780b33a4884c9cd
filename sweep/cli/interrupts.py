"""Ctrl-C ends a command at once, and says what was kept.

Python handles a signal only between its own instructions, and waits for its threads as it exits.
Compiled code and the compiler are deaf to both, so a watchdog ends the process if it lingers.
That is safe, as a store survives a kill and other files are renamed into place when whole.
"""

import os
import signal
import socket
import sys
import threading
import time

from sweep.common.text import remark

GRACE_SECONDS = 1.0
NOTHING = "Nothing was saved."

_watching, _pressed, _told = threading.Event(), threading.Event(), threading.Lock()
_kept = [NOTHING]


def keeping(words: str) -> None:
    """Set what the user is told was kept, should the command be interrupted from now on."""
    _kept[0] = words


def is_watching() -> bool:
    """Return whether this process is the command, and not a program that calls it."""
    return _watching.is_set()


def was_pressed() -> bool:
    return _pressed.is_set()


def report() -> None:
    if not is_watching() or _told.acquire(blocking=False):
        remark(f"Interrupted. {_kept[0]}".strip())


def _watch(signals: socket.socket) -> None:
    while signal.SIGINT not in signals.recv(64):
        pass
    _pressed.set()
    sys.unraisablehook = lambda arguments: None
    threading.excepthook = lambda arguments: None
    time.sleep(GRACE_SECONDS)
    if sys.stderr.isatty():
        print("\x1b[?25h", file=sys.stderr)  # a progress bar hides the cursor
    report()
    os._exit(1)


def watch() -> None:
    if threading.current_thread() is not threading.main_thread():
        return
    if signal.getsignal(signal.SIGINT) is signal.SIG_IGN:  # as for a job in the background
        return
    _watching.set()
    receiver, sender = socket.socketpair()
    sender.setblocking(False)
    signal.set_wakeup_fd(sender.detach())
    threading.Thread(target=_watch, args=(receiver,), daemon=True).start()
