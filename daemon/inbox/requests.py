"""Asks something of the daemon in the one way there is: a file in its inbox."""

import json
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


def send(site: Site, content: Rows | bytes, name: str = "request.json") -> str:
    """Drops `content` under a name made from `name` that no other file has, and returns that name."""
    given = PureWindowsPath(name)  # knows both kinds of slash
    stem = _plain(given.stem)[:60].strip("-") or "file"
    suffix = _plain(given.suffix[1:])[:8]
    unique = f"{stem}-{secrets.token_hex(4)}.{suffix if suffix.lower() not in ('', 'tmp', 'part') else 'txt'}"
    write_whole(site.inbox / unique, as_bytes(content))
    return unique


def _plain(text: str) -> str:
    return "".join(letter if letter.isalnum() or letter == "_" else "-" for letter in text)
