"""Keeps each file in archive/ or rejected/, and notices when its writer turns out not to have been done with it."""

import errno
import os
import shutil
import time
from contextlib import suppress
from pathlib import Path, PurePath

from ..site import Site, write_whole
from ..store.records import Records
from .scan import Drop

# For how long, in seconds, and for how many files, a stalled writer may still come back.
WRITER_MAY_RETURN = 600
FILES_WATCHED = 20
MAX_NAME_BYTES = 180


class Archive:
    def __init__(self, site: Site, records: Records) -> None:
        self._site, self._records = site, records
        self._recent: dict[Path, tuple[Drop, int]] = {}

    def keep(self, drop: Drop, data: bytes, error: str | None) -> str:
        """Writes a copy before the file is logged, and says where. The copy that a crash left is written over."""
        kept_as = self._place(self._site.archive if error is None else self._site.rejected, drop.name, data)
        if drop.signature.is_plain:
            write_whole(self._site.root / kept_as, data)
        if error is not None:
            self._explain(kept_as, error)
        return kept_as

    def keep_bad_rows(self, drop: Drop, suffix: str, data: bytes, error: str) -> str:
        kept_as = self._place(self._site.rejected, PurePath(drop.name).stem + suffix, data)
        write_whole(self._site.root / kept_as, data)
        self._explain(kept_as, error)
        return kept_as

    def clear(self, drop: Drop, kept_as: str) -> None:
        """Takes a logged file out of the inbox. It is moved over its copy, so a writer that has it open writes on."""
        kept = self._site.root / kept_as
        if not drop.is_unchanged:
            return
        if not drop.signature.is_plain or (kept.exists() and kept.stat().st_size > drop.signature.size):
            drop.path.unlink()
            return
        kept.parent.mkdir(exist_ok=True)
        try:
            drop.path.replace(kept)
        except OSError as error:
            if error.errno != errno.EXDEV:
                raise
            if not kept.exists() or kept.stat().st_size < drop.signature.size:
                shutil.copyfile(drop.path, kept)
            drop.path.unlink()
        self._recent = dict([*self._recent.items(), (kept, (drop, kept.stat().st_ino))][-FILES_WATCHED:])

    def still_has(self, drop: Drop, kept_as: str) -> bool:
        """If not, it has been moved back into the inbox, which on Windows leaves its stamp as it was."""
        return not drop.signature.is_plain or (self._site.root / kept_as).exists()

    def forget_refusal(self, drop: Drop) -> None:
        """Of a file that has been moved back from rejected/, and is now taken."""
        with suppress(OSError):
            if not (self._site.rejected / drop.name).exists():
                (self._site.rejected / f"{drop.name}.error.txt").unlink()

    def return_grown(self) -> None:
        """Puts a file that has grown since it was taken back in the inbox, to be taken again, whole."""
        for kept, (drop, identity) in list(self._recent.items()):
            if drop.quiet > WRITER_MAY_RETURN:
                del self._recent[kept]
                continue
            with suppress(OSError):
                found = kept.stat()
                if found.st_ino == identity and found.st_size > drop.signature.size and not os.path.lexists(drop.path):
                    kept.replace(drop.path)
                    Path(f"{kept}.error.txt").unlink(missing_ok=True)

    def with_its_beginning(self, drop: Drop, rest: bytes) -> bytes | None:
        """A writer that opens its file for each piece leaves the rest of it under the name of what was just taken."""
        last = self._records.last_file(drop.name)
        if last is None or not rest.strip():
            return None
        kept = self._site.root / last[1]
        if not kept.is_file() or time.time() - kept.stat().st_mtime > WRITER_MAY_RETURN:
            return None
        whole = kept.read_bytes() + rest
        return whole if kept.parent == self._site.rejected or _is_one_table(whole, rest) else None

    def _place(self, folder: Path, given: str, data: bytes) -> str:
        name = PurePath(given.encode()[-MAX_NAME_BYTES:].decode(errors="ignore"))
        kept_as = f"{folder.name}/{name}"
        if not self._is_free(kept_as, data):
            kept_as = f"{folder.name}/{name.stem}.{self._records.next_file()}{name.suffix}"
        while not self._is_free(kept_as, data):
            kept_as = f"{folder.name}/_{kept_as.partition('/')[2]}"
        return kept_as

    def _explain(self, kept_as: str, error: str) -> None:
        write_whole(self._site.root / f"{kept_as}.error.txt", f"{error}\n".encode(errors="replace"))

    def _is_free(self, kept_as: str, data: bytes) -> bool:
        path = self._site.root / kept_as
        return not path.exists() or (not self._records.is_used(kept_as) and path.read_bytes() == data)


def _is_one_table(whole: bytes, rest: bytes) -> bool:
    """The rest has no heading of its own, and ends in a row as wide as the first."""
    lines = whole.strip().splitlines()
    delimiter = max((b",", b";", b"\t"), key=lines[0].count)
    return not rest.startswith(lines[0]) and 0 < lines[0].count(delimiter) <= lines[-1].count(delimiter)
