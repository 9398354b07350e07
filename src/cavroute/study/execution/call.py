"""Run a module's `main` as a job: `python -m cavroute.study.execution.call MODULE [WORD…]`.

If the workflow has started a fork server (see `forks`), the job runs there, with this process's
folder and output. Otherwise it runs here. This module imports little, so that it starts quickly.
"""

import gc
import json
import os
import socket
import sys
from importlib import import_module

from cavroute.study.execution.interrupts import ended_by_ctrl_c

ADDRESS = "CAVROUTE_FORK_SERVER"  # the environment variable that holds its socket's path
STARTED = b"+"  # the server's first answer. Its second is one byte, the exit status


def here(module: str, *words: str) -> int:
    """Run the job in this process, and return its exit status."""
    # Looking for garbage among the libraries' objects slows the start and the exit of every job.
    gc.set_threshold(100_000)
    try:
        import_module(module).main(words, prog_name=module)
    except SystemExit as ending:
        return int(ending.code or 0)
    finally:
        gc.freeze()
    return 0


def in_a_fork(*job: str) -> int | None:
    """Have the server run the job. Returns its exit status, or None if no server took it."""
    with socket.socket(socket.AF_UNIX) as server:
        try:
            server.connect(os.environ[ADDRESS])
            socket.send_fds(server, [b"\n"], [sys.stdout.fileno(), sys.stderr.fileno()])
            server.sendall(json.dumps([os.getcwd(), job]).encode() + b"\n")  # noqa: PTH109
            if server.recv(1) != STARTED:
                return None
        except (KeyError, OSError):
            return None
        if status := server.recv(1):
            return status[0]
    print("Error: the process of this job was killed, or it crashed.", file=sys.stderr)
    return 1


if __name__ == "__main__":
    with ended_by_ctrl_c():
        status = in_a_fork(*sys.argv[1:])
        sys.exit(here(*sys.argv[1:]) if status is None else status)
