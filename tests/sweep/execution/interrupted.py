"""Runs a study once for each moment, in a fork that is signalled at that moment's file operation.

Usage: CONFIG SIGNAL OVERWRITE FOLDER=MOMENT...
"""

import itertools
import os
import signal as signals
import sys

from sweep.api.run import prepare
from sweep.cli import main


def signal_at(moment, signal):
    count = itertools.count()

    def hook(event, arguments):
        in_folder = event in ("open", "os.rename", "os.remove", "os.mkdir") and "rough" in str(
            arguments[0]
        )
        if in_folder and next(count) == moment:
            os.kill(os.getpid(), signal)

    sys.addaudithook(hook)


if __name__ == "__main__":
    config, signal, overwrite, *moments = sys.argv[1:]
    # A shell starts a background job with SIGINT ignored.
    signals.signal(signals.SIGINT, signals.default_int_handler)
    signals.pthread_sigmask(signals.SIG_UNBLOCK, [signals.SIGINT])
    prepare(config).plan.compile()
    for folder, moment in (pair.split("=") for pair in moments):
        if child := os.fork():
            print("exit", os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), flush=True)
        else:
            signal_at(int(moment), int(signal))
            sys.argv[1:] = ["run", config, "--out", folder, *(["--overwrite"] * int(overwrite))]
            main()
