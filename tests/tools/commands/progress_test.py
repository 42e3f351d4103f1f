"""A job of three seconds, with its messages going to a terminal and to a log."""

import os
import pty
import subprocess
import unittest

from desk import Desk

JOB = "railward circuit synth -o long.wav --seconds 3 --real-time --json"


class Progress(unittest.TestCase):
    def test_a_terminal_shows_how_far_it_is_and_is_wiped_afterwards(self):
        screen, terminal = pty.openpty()
        self.addCleanup(os.close, screen)
        self.addCleanup(os.close, terminal)
        subprocess.run(JOB.split(), cwd=Desk(self).folder, stdout=subprocess.DEVNULL, stderr=terminal, check=True)
        os.write(terminal, b"$")
        shown = b""
        while not shown.endswith(b"$"):
            shown += os.read(screen, 4096)
        self.assertRegex(shown.decode(), r"Making the signal \[#+ *\] \d+ %, \d+ s to go")
        self.assertRegex(shown.decode(), r"\r +\r\$$")

    def test_a_log_gets_nothing(self):
        finished = Desk(self).attempt(JOB)
        self.assertEqual((finished.returncode, finished.stderr), (0, ""))


if __name__ == "__main__":
    unittest.main()
