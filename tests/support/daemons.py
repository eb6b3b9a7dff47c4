"""The real command, in a process of its own."""

import os
import socket
import subprocess
import sys
import time
from threading import Thread

RETAKT = [sys.executable, "-m", "retakt.daemon"]
PATIENCE = float(os.environ.get("RETAKT_TEST_PATIENCE", 120))


def retakt(*arguments, **environment):
    command = [*RETAKT, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", env=os.environ | environment, timeout=300)


def wait_for(condition, explain=lambda: "", every=0.02):
    give_up = time.monotonic() + PATIENCE
    while not (found := condition()):
        assert time.monotonic() < give_up, f"waited in vain\n{explain()}"
        time.sleep(every)
    return found


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


class Daemon:
    def __init__(self, shop, *flags, seconds=0.1, port=None, command=RETAKT, **environment):
        self.shop, self.log = shop, ""
        page = ["--port", port] if port else ["--no-dashboard"]
        arguments = ["run", shop.root, "--now", "2027-01-04T08:00", "--seconds", seconds, "--threads", 1, *page, *flags]
        self.process = subprocess.Popen(
            [*command, *map(str, arguments)], stderr=subprocess.PIPE, encoding="utf-8", env=os.environ | environment
        )
        self._listener = Thread(target=self._listen, daemon=True)
        self._listener.start()

    def _listen(self):
        with self.process.stderr as lines:
            for line in lines:
                self.log += line

    def until(self, condition):
        def holds():
            assert self.process.poll() is None, f"the daemon has ended\n{self.log}"
            return condition()

        return wait_for(holds, lambda: self.log)

    def says(self, words):
        self.until(lambda: words in self.log)

    def publishes(self, condition=lambda plan: True):
        return self.until(lambda: (plan := self.shop.plan()) and condition(plan) and plan)

    def settles(self, condition=lambda plan: True):
        return self.publishes(lambda plan: plan["settled"] and condition(plan))

    def ends(self):
        code = self.process.wait(PATIENCE)
        self._listener.join(PATIENCE)
        return code

    def kill(self):
        self.process.kill()
        self.ends()
