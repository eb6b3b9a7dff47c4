"""What the suites share: where cases go, how long they run, and the shape of a table."""

import argparse
import re
import sys
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import median
from typing import NamedTuple

from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress

from retakt.solvers.engine.cache import PARTS, prepare

from .case import Case
from .trial import Trial, run_once

Row = Sequence[str]


@dataclass(frozen=True)
class Bench:
    """`seconds`, if given, replaces each suite's own. `quick` keeps the first, small cases, to try the command out."""

    scratch: Path
    threads: int
    seed: int
    seconds: float | None
    with_rival: bool
    quick: bool
    seeds: int = 1

    def each_seed(self) -> list["Bench"]:
        return [replace(self, seed=self.seed + k) for k in range(self.seeds)]

    def runs(self, case: Path, seconds: float, threads: int | None = None) -> list[Trial]:
        return [seeded.run(case, seconds, threads=threads) for seeded in self.each_seed()]

    def time(self, usual: float) -> float:
        return usual if self.seconds is None else self.seconds

    def folder(self, name: str, case: Case | Path) -> Path:
        return case if isinstance(case, Path) else case.write(self.scratch / name)

    def run(self, case: Path, seconds: float, *flags: object, threads: int | None = None) -> Trial:
        return run_once(case, "--seconds", seconds, "--seed", self.seed, "--threads", threads or self.threads, *flags)


class Table(NamedTuple):
    """Each row is measured by calling it. `summary` is asked once they all have been."""

    title: str
    headings: Row
    rows: Sequence[Callable[[], Row]]
    summary: Callable[[], str] = str


def markdown(title: str, headings: Row, rows: Iterable[Row], summary: str) -> str:
    lines = [f"| {' | '.join(row)} |" for row in (headings, ["---", *["---:"] * (len(headings) - 1)], *rows)]
    return "\n\n".join(filter(None, (f"### {title}", "\n".join(lines), summary and f"_{summary}_"))) + "\n"


def spread(values: Sequence[float], shape: str = "{:,.0f}", unit: str = "") -> str:
    """The median, with the range if there is one."""
    least, middle, most = (shape.format(value) for value in (min(values), median(values), max(values)))
    return f"{middle} {unit}".strip() + (f" ({least} to {most})" if least != most else "")


def in_seconds(waits: Sequence[float]) -> str:
    return spread(waits, "{:.2f}", "s")


def add_output_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--into", type=Path, metavar="PAGE", help="also renew the tables of the same titles there")


def renew(page: Path, table: str) -> None:
    """Renews the rows, by their first cell, and the summary of the table that has this title. Other rows stay."""
    title, text = table.partition("\n")[0], page.read_text(encoding="utf-8")
    if found := re.search(rf"^{re.escape(title)}\n\n((?:\|.*\n)*)(\n_.*_\n)?", text, flags=re.MULTILINE):
        _, fresh, *summary = table.strip().split("\n\n")
        rows = {row.split("|")[1]: row for row in (*found[1].splitlines(), *fresh.splitlines())}
        renewed = "\n\n".join((title, "\n".join(rows.values()), *summary))
        page.write_text(f"{text[: found.start()]}{renewed}\n{text[found.end() :]}", encoding="utf-8")
    else:
        print(f"{page} has no table headed {title!r}, so this one is only printed.", file=sys.stderr)


def publish(table: str, page: Path | None) -> None:
    print(table, flush=True)
    if page:
        renew(page, table)


def measure(tables: Sequence[Table], page: Path | None = None) -> None:
    """Prints each table once it is measured."""
    columns = *Progress.get_default_columns(), MofNCompleteColumn()
    # The bar redraws once a second, so that it takes next to nothing from the searches.
    options = {"transient": True, "refresh_per_second": 1, "redirect_stdout": sys.stdout.isatty()}
    with Progress(*columns, console=Console(stderr=True, soft_wrap=True), **options) as progress:
        bar = progress.add_task("Compiling the kernels", total=sum(len(table.rows) for table in tables))
        prepare(PARTS)
        for table in tables:
            progress.update(bar, description=table.title)
            rows = []
            for row in table.rows:
                rows.append(row())
                progress.advance(bar)
            publish(markdown(table.title, table.headings, rows, table.summary()), page)
