"""The files by which systemd, launchd and the Windows Task Scheduler keep a site running."""

import plistlib
import shlex
import subprocess
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple
from xml.sax.saxutils import escape

from ..site import SiteError


@dataclass(frozen=True)
class Job:
    name: str
    python: str
    site: Path
    options: tuple[str, ...]
    user: str
    is_system_wide: bool

    def command(self, log: bool) -> list[str]:
        logging = ["--log", str(self.site / "retakt.log")] * log
        return [self.python, "-P", "-m", "retakt.daemon", *logging, "run", str(self.site), *self.options]


class Manager(NamedTuple):
    file_name: str
    folder: Callable[[Job], Path]
    content: Callable[[Job], bytes]
    to_start: Callable[[Job, Path], list[str]]
    variables: Callable[[Job], str]  # where they are set


def _unit(job: Job) -> bytes:
    def word(text: object) -> str:
        if not str(text).isprintable():
            raise SiteError(f"systemd cannot take the path {str(text)!r}. Rename it.")
        return '"' + str(text).replace("\\", "\\\\").replace('"', '\\"').replace("%", "%%") + '"'

    program, *arguments = map(word, job.command(log=False))
    whose = f"User={job.user}\n" * job.is_system_wide
    return f"""[Unit]
Description=Retakt ({job.name})
Wants=network-online.target remote-fs.target
After=network-online.target remote-fs.target
RequiresMountsFor={word(job.site)}
StartLimitIntervalSec=0

[Service]
{whose}ExecStart={program} {" ".join(arguments).replace("$", "$$")}
Restart=always
RestartSec=5
# The compiled search is kept here.
CacheDirectory=retakt
Environment=NUMBA_CACHE_DIR=%C/retakt
# For RETAKT_PASSWORD, RETAKT_WEBHOOK_URL and the like.
EnvironmentFile=-%E/retakt.env

[Install]
WantedBy={"multi-user" if job.is_system_wide else "default"}.target
""".encode()


def _start_unit(job: Job, path: Path) -> list[str]:
    if job.is_system_wide:
        return [f"systemctl enable --now {shlex.quote(str(path))}"]
    return [f"systemctl --user enable --now {shlex.quote(str(path))}", "loginctl enable-linger"]


def _agent(job: Job) -> bytes:
    keys = {"Label": job.name, "ProgramArguments": job.command(log=True), "RunAtLoad": True, "KeepAlive": True}
    return plistlib.dumps(keys | {"ProcessType": "Interactive"})  # or macOS throttles the search


def _task(job: Job) -> bytes:
    """The scheduler restarts no program that has crashed. So it starts this one each minute, unless it is running."""
    program, *arguments = job.command(log=True)
    return f"""<?xml version="1.0" encoding="UTF-16"?>
<Task version="1.2" xmlns="http://schemas.microsoft.com/windows/2004/02/mit/task">
  <RegistrationInfo><Description>Retakt on {escape(str(job.site))}</Description></RegistrationInfo>
  <Triggers>
    <BootTrigger />
    <TimeTrigger>
      <Repetition><Interval>PT1M</Interval></Repetition>
      <StartBoundary>2020-01-01T00:00:00</StartBoundary>
    </TimeTrigger>
  </Triggers>
  <Principals>
    <Principal id="Author"><UserId>{escape(job.user)}</UserId><LogonType>S4U</LogonType></Principal>
  </Principals>
  <Settings>
    <MultipleInstancesPolicy>IgnoreNew</MultipleInstancesPolicy>
    <DisallowStartIfOnBatteries>false</DisallowStartIfOnBatteries>
    <StopIfGoingOnBatteries>false</StopIfGoingOnBatteries>
    <StartWhenAvailable>true</StartWhenAvailable>
    <ExecutionTimeLimit>PT0S</ExecutionTimeLimit>
    <Priority>5</Priority>
  </Settings>
  <Actions Context="Author">
    <Exec>
      <Command>{escape(program)}</Command>
      <Arguments>{escape(subprocess.list2cmdline(arguments))}</Arguments>
    </Exec>
  </Actions>
</Task>
""".encode("utf-16")


MANAGERS = {
    "linux": Manager(
        "{}.service",
        lambda job: Path("/etc/systemd/system") if job.is_system_wide else Path.home() / ".config/systemd/user",
        _unit,
        _start_unit,
        lambda job: f"in {'/etc' if job.is_system_wide else '~/.config'}/retakt.env",
    ),
    "darwin": Manager(
        "{}.plist",
        lambda _: Path.home() / "Library/LaunchAgents",
        _agent,
        lambda _, path: [f"launchctl bootstrap gui/$(id -u) {shlex.quote(str(path))}"],
        lambda _: "under EnvironmentVariables in that file",
    ),
    "win32": Manager(
        "{}.xml",
        lambda job: job.site,
        _task,
        lambda job, path: [f'schtasks /Create /TN {job.name} /XML "{path}"'],
        lambda _: "with setx",
    ),
}
