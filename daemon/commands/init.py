"""`retakt init`."""

from collections.abc import Mapping

from ...config.examples import EXAMPLES, STARTS
from ..drafting.saving import example_site, found_site
from ..site import Site, SiteError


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


def _check_is_empty(site: Site) -> None:
    for path in (site.plant, site.database, *(site.inbox.iterdir() if site.inbox.is_dir() else ())):
        if path.exists():
            raise SiteError(f"{path} already exists, and is left as it is. Choose a new or empty folder.")
