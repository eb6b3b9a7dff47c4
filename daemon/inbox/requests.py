"""Asks something of the daemon in the one way there is: a file in its inbox."""

import json
import re
import secrets
from collections.abc import Mapping, Sequence
from pathlib import PureWindowsPath

from ..site import Site, write_whole

Rows = Sequence[Mapping[str, object]]


def as_bytes(content: Rows | bytes) -> bytes:
    """A file's bytes. Rows have the column names of inbox files; a datetime may stand for a time."""
    if isinstance(content, bytes):
        return content
    rows = [{column: cell for column, cell in row.items() if cell is not None} for row in content]
    return json.dumps(rows, ensure_ascii=False, indent=1, default=str).encode() + b"\n"


def send(site: Site, content: Rows | bytes, name: str = "request.json", role: str = "") -> str:
    """Drops `content` under a name made from `name` that no other file has, and returns that name.

    The sender's `role` is part of the name, so the archive has it too.
    """
    given = PureWindowsPath(name)  # knows both kinds of slash
    stem = _plain(given.stem)[:60].strip("-") or "file"
    suffix = _plain(given.suffix[1:])[:8]
    mark = secrets.token_hex(4) + f".{_plain(role)}" * bool(role)
    unique = f"{stem}-{mark}.{suffix if suffix.lower() not in ('', 'tmp', 'part') else 'txt'}"
    write_whole(site.inbox / unique, as_bytes(content))
    return unique


def role_of(name: str) -> str:
    """Empty for a file that was simply dropped in the inbox."""
    return found[1] if (found := re.search(r"-[0-9a-f]{8}\.(planner|operator)\.[^.]+$", name)) else ""


def _plain(text: str) -> str:
    return "".join(letter if letter.isalnum() or letter == "_" else "-" for letter in text)
