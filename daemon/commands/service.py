"""`retakt service install`."""

import getpass
import hashlib
import os
import re
import sys
from pathlib import Path

from ..site import Site, SiteError
from .service_files import MANAGERS, Job
from .status import must_exist


def install(site: Site, options: list[str], folder: Path | None, platform: str = sys.platform) -> None:
    """Writes the file, and starts nothing."""
    must_exist(site)
    if not (manager := MANAGERS.get(platform)):
        raise SiteError(f"Retakt knows no service manager of {platform}. Have yours run: retakt run {site.as_typed}")
    root, is_root = site.root.resolve(), hasattr(os, "geteuid") and os.geteuid() == 0
    # As root, it runs as whoever owns the site.
    job = Job(_name(root), sys.executable, root, tuple(options), root.owner() if is_root else _user(), is_root)
    path = (folder or manager.folder(job)).absolute() / manager.file_name.format(job.name)
    content = manager.content(job)
    if path.exists() and path.read_bytes() != content:
        earlier = path.replace(path.with_name(f"{path.name}.earlier"))
        print(f"The one that was there is now {earlier}.")
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)
    how = ", as an administrator" * (platform == "win32")
    print(f"Wrote {path}. To start it now, and from now on{how}:", *manager.to_start(job, path), sep="\n  ")
    if "--host" in options and options[options.index("--host") + 1] not in ("127.0.0.1", "::1", "localhost"):
        print(f"On that address the dashboard needs a password. First set RETAKT_PASSWORD {manager.variables(job)}.")


def _name(root: Path) -> str:
    """Two sites may have folders of the same name."""
    words = re.findall(r"[a-z0-9]+", root.name.lower())[:4]
    return "-".join(["retakt", *words, hashlib.sha256(os.fsencode(root)).hexdigest()[:4]])


def _user() -> str:
    domain = os.environ.get("USERDOMAIN")
    return f"{domain}\\{getpass.getuser()}" if domain else getpass.getuser()
