"""How a search is asked for."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Settings:
    """`iterations` replaces `seconds`, and makes the plan depend on seed and threads alone. No `threads`: all cores."""

    solver: str = "auto"
    seconds: float = 10.0
    iterations: int | None = None
    seed: int = 1
    threads: int | None = None
    cold: bool = False
