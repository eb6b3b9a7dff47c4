"""Where compiled kernels are kept, and how they get there without holding up the first plan."""

import hashlib
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path
from threading import Thread

from filelock import FileLock
from platformdirs import user_cache_path

WARM_UP = Path(__file__).parents[1] / "warm_up.py"
# Every shop needs the first two, which take about as long as each other. A search for one kind of shop waits for one.
CORE = ("decoder", "annealing")
TRACED = (*CORE, "coupling")
PARTS = (*TRACED, "flow shop", "job shop", "project", "ovens", "slots", "line")
RELATIVE_IMPORT = re.compile(r"^from (\.+)([\w.]+) import", re.MULTILINE)


@cache
def root() -> Path:
    """A private folder for this user, or for this process where the user has no writable home."""
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    folder = Path(chosen) / "retakt" if chosen else user_cache_path("retakt", appauthor=False)
    with suppress(OSError):
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder if os.access(folder, os.W_OK) else Path(tempfile.mkdtemp(prefix="kernels-")) / "retakt"


@cache
def folder_for(source: Path) -> Path:
    """Numba notices an edit only in a kernel's own file, so the folder is named after all that the file imports."""
    digest = hashlib.sha256(f"{sys.version} {_numba_version()} {os.environ.get('NUMBA_BOUNDSCHECK')}".encode())
    sources, waiting = set(), [source]
    while waiting:
        if (path := waiting.pop()) not in sources:
            sources.add(path)
            waiting += _imports(path)
    for path in sorted(sources):
        digest.update(f"{path} {path.stat().st_mtime_ns}".encode() + path.read_bytes())
    return root() / digest.hexdigest()[:20]


@cache
def _numba_version() -> str:
    return version("numba")


@cache
def _imports(source: Path) -> list[Path]:
    """The modules of the solvers that `source` imports, but for this one, which no kernel calls."""
    found = RELATIVE_IMPORT.findall(source.read_text(encoding="utf-8"))
    paths = (source.parents[len(dots) - 1] / f"{module.replace('.', '/')}.py" for dots, module in found)
    return [path for path in paths if path.is_relative_to(WARM_UP.parent) and path.exists() and path.name != "cache.py"]


def is_ready(parts: Sequence[str] = CORE) -> bool:
    """Whether these kernels of `auto` are compiled."""
    return all((folder_for(WARM_UP) / part).exists() for part in parts)


def prepare(parts: Sequence[str] = CORE) -> None:
    """Compiles them, once, in child processes that end when this one does."""
    folder = folder_for(WARM_UP)
    folder.mkdir(parents=True, exist_ok=True)
    with ExitStack() as locks:
        children = {}
        # Always in one order, and with the parts last that another caller is most likely to be at already.
        for part in sorted(parts, key=PARTS.index, reverse=True):
            locks.enter_context(FileLock(folder / f"{part}.lock"))
            if not is_ready([part]):
                children[part] = _start_compiling(part)
        for part, child in children.items():
            with child:
                complaint = child.stderr.read() if child.stderr else b""
                if child.wait():
                    raise RuntimeError(
                        f"the search could not be compiled: {complaint.decode(errors='replace')[-2000:]}"
                    )
            (folder / part).touch()


def begin_preparing() -> None:
    """In the background. Whoever needs the kernels calls `prepare`, and then hears of a failure."""

    def quietly() -> None:
        with suppress(OSError, RuntimeError):
            prepare()

    if not is_ready():
        Thread(target=quietly, daemon=True).start()


def _start_compiling(part: str) -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        [sys.executable, "-P", "-m", "retakt.solvers.warm_up", part],
        stdin=subprocess.PIPE,
        stderr=subprocess.PIPE,
        env=os.environ | ({"NUMBA_CACHE_DIR": str(root().parent)} if root().name == "retakt" else {}),
        start_new_session=True,
    )
