"""Files that have not been taken yet, tried on a what_if."""

from pathlib import Path

from ..inbox.apply_file import Applied
from ..inbox.scan import Drop, Inbox
from ..planning.what_if import WhatIf
from ..reading import Refused
from ..site import Site
from .arguments import given_file


def in_the_inbox(site: Site) -> list[Path]:
    inbox = Inbox(site.inbox)
    if site.inbox.is_dir():
        inbox.scan()
    return [drop.path for drop in sorted(inbox.drops.values(), key=Drop.age_order) if drop.signature.is_plain]


def take_all(what_if: WhatIf, files: list[Path]) -> tuple[dict[Path, Applied], dict[Path, Refused]]:
    """As in the daemon, a file that is refused gets another try once the others are in."""
    read, refused = {}, {}
    for path in files:
        try:
            read[path] = what_if.take(path.name, given_file(path))
        except Refused as refusal:
            refused[path] = refusal
    if read and refused:
        read_later, refused = take_all(what_if, list(refused))
        read |= read_later
    return read, refused
