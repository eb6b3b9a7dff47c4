"""`python -m retakt.dashboard SITE`: the process that the daemon starts. It ends when its standard input closes."""

import argparse
import contextlib
import ipaddress
import os
import socket
import sys
from itertools import combinations
from pathlib import Path

from ..solvers.lifeline import end_with_parent
from .web import passwords

NICENESS = 5
BELOW_NORMAL_PRIORITY_CLASS = 0x4000


class CannotStart(Exception):
    pass


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m retakt.dashboard", description=__doc__)
    parser.add_argument("site", type=Path)
    parser.add_argument("--port", type=int, default=8501)
    parser.add_argument("--host", default="127.0.0.1")
    arguments = parser.parse_args()
    try:
        check_passwords(arguments.host, passwords.from_environment())
        listener = listen(arguments.host, arguments.port)
    except CannotStart as error:
        print(error, file=sys.stderr)
        return 2
    end_with_parent()
    with contextlib.suppress(KeyboardInterrupt):
        from .web.server import build

        server = build(arguments.site.resolve(), arguments.host, listener.getsockname()[1])
        give_way_to_the_search()
        server.run([listener])
    return 0


def check_passwords(host: str, given: dict[passwords.Role, str]) -> None:
    if "planner" not in given and not is_loopback(host):
        raise CannotStart(f"The dashboard on {host} would be open to the network. Set RETAKT_PASSWORD first.")
    variables = {passwords.VARIABLES[role]: password for role, password in given.items()}
    if given and "planner" not in given:
        raise CannotStart(f"{next(iter(variables))} is set, but no planner could log in. Set RETAKT_PASSWORD too.")
    for first, second in combinations(variables, 2):
        if variables[first] == variables[second]:
            raise CannotStart(f"{second} is the same as {first}. Choose another.")


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, OverflowError) as error:
        raise CannotStart(f"The dashboard cannot use port {port} on {host}: {error}. Try another --port.") from error


def give_way_to_the_search() -> None:
    if sys.platform == "win32":
        import ctypes

        ctypes.windll.kernel32.SetPriorityClass(ctypes.c_void_p(-1), BELOW_NORMAL_PRIORITY_CLASS)
    else:
        with contextlib.suppress(OSError):
            os.nice(NICENESS)


if __name__ == "__main__":
    sys.exit(main())
