"""The process that proofreads: a task on standard input, and messages on standard output."""

import pickle
import signal
import sys
from contextlib import suppress

from symnoise._support.errors import SymnoiseError

_MOST_MEMORY = 3 * 2**30


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent ends this process
    with suppress(ImportError, ValueError, OSError):  # not every system has such a limit
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (_MOST_MEMORY, _MOST_MEMORY))
    from symnoise.checks.proofreading.walk import walk_manuscript

    channel, sys.stdout = sys.stdout.buffer, sys.stderr

    def send(kind: str, content: object) -> None:
        pickle.dump((kind, content), channel)
        channel.flush()

    path, seconds, history = pickle.load(sys.stdin.buffer)
    try:
        send("result", walk_manuscript(path, seconds, history, send))
    except SymnoiseError as error:
        send("error", error)


if __name__ == "__main__":
    main()
