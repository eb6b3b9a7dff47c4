"""Who is asking: passwords, the tickets that stand for them in a cookie, and the brake on guessing."""

import hashlib
import hmac
import os
import secrets
import time
from collections.abc import Callable
from pathlib import Path
from typing import Literal

Role = Literal["planner", "viewer", "operator"]

VARIABLES: dict[Role, str] = {
    "planner": "RETAKT_PASSWORD",
    "viewer": "RETAKT_VIEW_PASSWORD",
    "operator": "RETAKT_OPERATOR_PASSWORD",
}
# Nobody is there to type a password into a wall screen, and a tablet stays at its machine.
TICKET_SECONDS: dict[Role, int] = {"planner": 30 * 86400, "viewer": 400 * 86400, "operator": 400 * 86400}


def from_environment() -> dict[Role, str]:
    return {role: password for role, variable in VARIABLES.items() if (password := os.environ.get(variable))}


def signing_key(file: Path) -> bytes:
    """A random key, kept in `file` where that can be written, so that logins outlast a restart."""
    key = secrets.token_hex(32).encode()
    try:
        file.touch(mode=0o600)
        if kept := file.read_bytes():
            return kept
        file.write_bytes(key)
    except OSError:
        pass
    return key


class Passwords:
    """Tickets are signed with the password too, so a new password ends the logins made with the old one."""

    def __init__(self, passwords: dict[Role, str], key: bytes) -> None:
        self._key = key
        self._digests = {role: self._digest(password) for role, password in passwords.items()}

    def role_of_password(self, guess: str) -> Role | None:
        digest = self._digest(guess)
        return next((role for role, known in self._digests.items() if hmac.compare_digest(digest, known)), None)

    def ticket(self, role: Role, now: float) -> str:
        return self._signed(role, str(int(now) + TICKET_SECONDS[role]))

    def role_of_ticket(self, ticket: str, now: float) -> Role | None:
        expires = ticket.partition(".")[0]
        for role in self._digests:
            if hmac.compare_digest(ticket.encode(), self._signed(role, expires).encode()) and now < int(expires):
                return role
        return None

    def _signed(self, role: Role, expires: str) -> str:
        return f"{expires}.{self._digest(f'{role} {expires} {self._digests[role]}')}"

    def _digest(self, text: str) -> str:
        return hmac.new(self._key, text.encode(errors="replace"), hashlib.sha256).hexdigest()


class Brake:
    """From an address's third wrong guess on, it waits 1, 2, 4 ... seconds before any password is looked at.

    A right password forgives nothing, or the wall screen's would buy free guesses at the planner's.
    """

    FREE_GUESSES, LONGEST_WAIT, MEMORY = 2, 60, 15 * 60

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._wrong: dict[str, tuple[int, float]] = {}

    def wait(self, address: str) -> float:
        count, last = self._wrong.get(address, (0, 0.0))
        if count <= self.FREE_GUESSES:
            return 0
        return max(0, last + min(self.LONGEST_WAIT, 2 ** (count - self.FREE_GUESSES - 1)) - self._clock())

    def note_wrong_guess(self, address: str) -> None:
        now = self._clock()
        self._wrong = {other: seen for other, seen in self._wrong.items() if now - seen[1] < self.MEMORY}
        self._wrong[address] = (self._wrong.get(address, (0, now))[0] + 1, now)
