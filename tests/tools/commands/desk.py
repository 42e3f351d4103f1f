"""An engineer's folder, in which the built programs are run from the PATH."""

import json
import shlex
import shutil
import socket
import subprocess
import tempfile
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[3]
HERE = "127.0.0.1"


class Desk:
    """Holds a copy of the examples, or of another desk, until the test ends."""

    def __init__(self, test, like=None):
        scratch = tempfile.TemporaryDirectory(prefix="railward-test-")
        test.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name) / "desk"
        if like:
            shutil.copytree(like.folder, self.folder)
        else:
            shutil.copytree(SOURCE / "examples", self.folder / "examples")

    def attempt(self, command, patience=120):
        return subprocess.run(shlex.split(command), cwd=self.folder, stdin=subprocess.DEVNULL,
                              capture_output=True, text=True, timeout=patience, check=False)

    def run(self, command):
        finished = self.attempt(command)
        assert finished.returncode == 0, f"{command}: {finished.stderr}"
        return finished.stdout

    def read(self, name):
        return json.loads((self.folder / name).read_text())

    def write(self, name, content):
        (self.folder / name).write_text(content if isinstance(content, str) else json.dumps(content))

    def amend(self, name, **members):
        self.write(name, self.read(name) | members)


def dead_port(test):
    """A loopback port that the test holds, and on which nothing answers."""
    holder = socket.socket()
    test.addCleanup(holder.close)
    holder.bind((HERE, 0))
    return holder.getsockname()[1]
