"""Random numbers for kernels, from a record with a `random` field, so that each thread's sequence is its own."""

import numpy as np

from .jit import inline
from .tables import Record

MULTIPLIER, INCREMENT = np.uint64(6364136223846793005), np.uint64(1442695040888963407)  # Knuth's
HALF = np.uint64(32)


def seed_for(seed: int, stream: int) -> int:
    return int(np.random.SeedSequence([seed % 2**64, stream]).generate_state(1, np.uint64)[0] >> np.uint64(1))


@inline
def _bits(source: Record) -> int:
    """32 random bits: the upper half of a linear congruential generator."""
    source.random = np.uint64(source.random) * MULTIPLIER + INCREMENT
    return np.int64(np.uint64(source.random) >> HALF)  # type: ignore[return-value]


@inline
def below(source: Record, count: int) -> int:
    return (_bits(source) * count) >> 32


@inline
def uniform(source: Record) -> float:
    """Above 0 and below 1."""
    return (_bits(source) + 0.5) * 2.0**-32


@inline
def chance(source: Record, share: float) -> bool:
    return uniform(source) < share
