"""Checks mk13.txt, our plan for Brandimarte's mk13, against the instance: python benchmarks/mk13.py mk13.fjs

The plan has a line for each job, with a machine and a start for each of its operations.
"""

import sys
from itertools import pairwise
from pathlib import Path


def makespan(instance: Path) -> int:
    sizes, rest = instance.read_text().split("\n", 1)
    numbers, jobs = map(int, rest.split()), Path(__file__).with_suffix(".txt").read_text().splitlines()
    assert len(jobs) == int(sizes.split()[0]), "a job is missing"
    work = []
    for job in jobs:
        plan, ready = map(int, job.split()), 0
        for _ in range(next(numbers)):
            times = {next(numbers): next(numbers) for _ in range(next(numbers))}
            machine, start = next(plan), next(plan)
            assert start >= ready, "an operation starts before the one ahead of it ends"
            work.append((machine, start, ready := start + times[machine]))
    assert all(a[0] != b[0] or a[2] <= b[1] for a, b in pairwise(sorted(work))), "a machine does two things at once"
    return max(end for *_, end in work)


if __name__ == "__main__":
    print(makespan(Path(sys.argv[1])))
