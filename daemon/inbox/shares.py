"""Whether a path is on another computer's disk."""

import os
import re
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

DRIVE_REMOTE = 4
KINDS = r"(nfs|cifs|smb|afpfs|webdav|davfs|9p|fuse\.sshfs)"


def is_on_a_share(path: Path) -> bool:
    with suppress(OSError):
        path = path.resolve()
        if sys.platform == "win32":
            import ctypes

            return ctypes.windll.kernel32.GetDriveTypeW(path.anchor) == DRIVE_REMOTE
        if sys.platform == "linux":
            device, mounts = path.stat().st_dev, mount_table()
            return bool(re.search(rf"^\d+ \d+ {os.major(device)}:{os.minor(device)} .* - {KINDS}", mounts, re.M))
        return any(path.is_relative_to(place) for place, _ in re.findall(rf" on (.*) \({KINDS}", mount_table()))
    return False


def mount_table() -> str:
    if sys.platform == "linux":
        return Path("/proc/self/mountinfo").read_text(encoding="utf-8", errors="replace")
    return subprocess.run(["/sbin/mount"], capture_output=True, text=True, errors="replace").stdout
