"""The dashboard, as a child process that lives exactly as long as the daemon."""

import logging
import subprocess
import sys
import time
from contextlib import suppress
from threading import Thread

from ..site import Site, SiteError
from ..store.health import Health

log = logging.getLogger(__name__)

CANNOT_START = 2
# In seconds.
REFUSAL_WITHIN = 5.0
RESTART_AFTER = 5.0
STOPPING = 0.5


class DashboardProcess:
    def __init__(self, site: Site, host: str, port: int, health: Health) -> None:
        self._command = [sys.executable, "-P", "-m", "retakt.dashboard", str(site.root.resolve())]
        self._command += ["--host", host, "--port", str(port)]
        self._health, self._last_words = health, ""
        self._start()
        self._first_process = self._process
        log.info("The dashboard is at http://%s:%d", f"[{host}]" if ":" in host else host, port)

    def attend(self) -> None:
        """Raises SiteError if it refuses to start. If it dies later, planning goes on, and it is started again."""
        age = time.monotonic() - self._started
        if self._process.poll() is None:
            if age > REFUSAL_WITHIN:
                self._health.clear("dashboard")
            return
        self._listener.join(STOPPING)
        if self._process is self._first_process and self._process.returncode == CANNOT_START:
            raise SiteError(self._last_words)
        self._health.report("dashboard", f"The dashboard has stopped, and is started again. {self._last_words}")
        if age > RESTART_AFTER:
            self.close()
            self._start()

    def close(self) -> None:
        """It ends when its input closes, as also happens if the daemon is killed."""
        if self._process.stdin:
            self._process.stdin.close()
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(STOPPING)
        self._process.kill()
        self._process.wait()

    def _start(self) -> None:
        pipe = subprocess.PIPE
        self._process = subprocess.Popen(self._command, stdin=pipe, stderr=pipe, start_new_session=True)
        self._started = time.monotonic()
        self._listener = Thread(target=self._listen, args=(self._process,), daemon=True)
        self._listener.start()

    def _listen(self, process: subprocess.Popen[bytes]) -> None:
        assert process.stderr
        with process.stderr as lines:
            for line in lines:
                self._last_words = line.decode(errors="replace").rstrip()
                with suppress(subprocess.TimeoutExpired):
                    process.wait(STOPPING if time.monotonic() < self._started + REFUSAL_WITHIN else 0)
                if process.returncode != CANNOT_START:  # `attend` reports that
                    log.warning("dashboard: %s", self._last_words)
