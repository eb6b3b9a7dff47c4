"""`retakt init`."""

from collections.abc import Mapping
from datetime import UTC, datetime
from pathlib import Path

from ...config.examples import EXAMPLES, STARTS
from ..drafting.draft import bare_plant, draft, local_timezone
from ..drafting.saving import example_site, found_site
from ..reading import MAX_BYTES
from ..site import Site, SiteError
from ..state.wording import counted


def known_example(name: str, offered: Mapping[str, str] = EXAMPLES) -> str:
    if name not in offered:
        choices = "".join(f"\n  {example:<12}{description}" for example, description in offered.items())
        raise SiteError(f"There is no example called {name}. Choose one of these:{choices}")
    return name


def make_site(site: Site, example: str, excel: bool = False) -> None:
    known_example(example, STARTS)
    _check_is_empty(site)
    plant, files = example_site(example, excel)
    found_site(site, plant, files)
    print(f"Wrote {site.plant}" + (f", and sample orders in {site.inbox}." if files else "."))
    print(f"Edit the plant, or try it as it is: retakt run {site.root}")


def draft_site(site: Site, paths: list[Path], timezone: str | None, excel: bool) -> None:
    _check_is_empty(site)
    start = {"name": site.root.resolve().name} | bare_plant(timezone or local_timezone())
    drafted = draft(_contents(paths), start, datetime.now(UTC))
    guessed = [*drafted.guessed, *[f"The time zone is {start['timezone']}, as on this computer."] * (not timezone)]
    found_site(site, drafted.file(excel), drafted.inbox)
    size = [counted(len(drafted.table[f"{noun}s"]), noun) for noun in ("machine", "product")]
    print(f"Wrote {site.plant}: {' and '.join(size)}.")
    for heading, lines in (("Read", drafted.read), ("Guessed", guessed), ("Still missing", drafted.missing)):
        print(f"\n{heading}:", *lines, sep="\n- ")
    print(f"\nSee the plan, and edit the plant under Plant: retakt run {site.root}")


def _contents(paths: list[Path]) -> dict[str, bytes]:
    files: dict[str, bytes] = {}
    for path in paths:
        try:
            with path.open("rb") as file:
                files[f"{len(files) + 1} " * (path.name in files) + path.name] = file.read(MAX_BYTES + 1)
        except OSError as error:
            raise SiteError(f"{path} cannot be read: {error.strerror}.") from error
    return files


def _check_is_empty(site: Site) -> None:
    for path in (site.plant, site.database, *(site.inbox.iterdir() if site.inbox.is_dir() else ())):
        if path.exists():
            raise SiteError(f"{path} already exists, and is left as it is. Choose a new or empty folder.")
