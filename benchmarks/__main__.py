"""Measures Retakt, and prints Markdown tables. All the suites take over an hour."""

import argparse
import os
import platform
import sys
import tempfile
from importlib import import_module
from importlib.metadata import version
from pathlib import Path

import psutil

from . import bills, quality, rival, scale
from .bench import Bench, Table, add_output_option, measure
from .public_files import PUBLIC

SUITES = {
    "optima": quality.optima,
    "flexible": quality.flexible,
    "taillard": quality.flow_shops,
    "due": quality.due_dates,
    "shops": quality.shops,
    "plants": quality.crews_and_moulds,
    "scale": scale.scale,
    "threads": scale.threads,
    "start": scale.start,
    "prices": scale.prices,
    "bills": bills.bills,
}
# Modules with a `main` and options of their own.
OTHERS = ("replanning", "page", "reading", "fuzzing", "kills", "methods", "ablation", "odds")


def main(argv: list[str]) -> None:
    if argv and argv[0] in OTHERS:
        import_module(f".{argv[0]}", __package__).main(argv[1:])
        return
    asked = _arguments(argv)
    with tempfile.TemporaryDirectory() as scratch:
        with_rival = rival.is_installed() and not asked.alone
        bench = Bench(Path(scratch), asked.threads, asked.seed, asked.seconds, with_rival, asked.quick, asked.seeds)
        names = asked.suites or list(PUBLIC if asked.data else () if asked.fjs or asked.cases else SUITES)
        tables: list[Table] = []
        for name in names:
            tables += quality.public_suite(bench, name, asked.data) if name in PUBLIC else SUITES[name](bench)
        tables += quality.fjs_files(bench, asked.fjs) if asked.fjs else ()
        tables += quality.case_folders(bench, asked.cases) if asked.cases else ()
        print(_setting(bench), end="\n\n", flush=True)
        measure(tables, asked.into)


def _arguments(argv: list[str]) -> argparse.Namespace:
    epilog = f"These have their own --help: {', '.join(f'python -m benchmarks {name}' for name in OTHERS)}."
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__, epilog=epilog)
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=f"any of {', '.join(SUITES)} (default: all)")
    parser.add_argument("--data", type=Path, metavar="FOLDER", help=f"public files for the suites {', '.join(PUBLIC)}")
    parser.add_argument("--fjs", type=Path, metavar="FOLDER", help="the .fjs files in this folder")
    parser.add_argument("--cases", type=Path, nargs="+", metavar="FOLDER", help="each with plant.toml, *.csv and now")
    parser.add_argument("--seconds", type=float, help="search time of every run, instead of each suite's own")
    parser.add_argument(
        "--threads", type=int, default=os.cpu_count() or 1, help="for both solvers (default: all cores)"
    )
    parser.add_argument("--seed", type=int, default=1, help="of Retakt's search")
    parser.add_argument("--seeds", type=int, default=5, help="runs from that seed on, for median and range")
    parser.add_argument("--alone", action="store_true", help="leave PyJobShop out")
    parser.add_argument("--quick", action="store_true", help="one small case of each table, to try the command")
    add_output_option(parser)
    asked = parser.parse_args(argv)
    if unknown := [name for name in asked.suites if name not in SUITES and name not in PUBLIC]:
        parser.error(f"there is no suite {unknown[0]}: choose from {', '.join([*SUITES, *PUBLIC])}")
    for name in PUBLIC.keys() & (asked.suites or (PUBLIC if asked.data else ())):
        for file in (PUBLIC[name].path.format(stem) for stem, *_ in PUBLIC[name].best):
            if not (asked.data and (asked.data / file).is_file()):
                parser.error(f"{name} needs --data with a folder that holds {file}: see docs/benchmarks.md")
    if asked.fjs and not any(asked.fjs.glob("*.fjs")):
        parser.error(f"{asked.fjs} holds no .fjs file")
    for file in (folder / name for folder in asked.cases or () for name in ("plant.toml", "now")):
        if not file.is_file():
            parser.error(f"{file} does not exist")
    return asked


def _setting(bench: Bench) -> str:
    packages = ["retakt", "numba", *(["pyjobshop", "ortools"] if bench.with_rival else [])]
    return (
        f"{platform.system()} on {platform.machine()}, {os.cpu_count()} cores, "
        f"{psutil.virtual_memory().total / 2**30:.0f} GB. Python {platform.python_version()}, "
        f"{', '.join(f'{name} {version(name)}' for name in packages)}. "
        f"Threads: {bench.threads}. Seeds: {bench.seeds}, from {bench.seed}."
    )


if __name__ == "__main__":
    main(sys.argv[1:])
