"""The example settings show every key that a program knows, and all that they show is accepted.

No key or certificate is there, so each program ends after reading its settings, before it opens a socket.
Usage: example_settings_test.py BIN_FOLDER EXAMPLES_FOLDER
"""

import json
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

PROGRAMS, EXAMPLES = map(Path, sys.argv[1:3])


def variants(text):
    """The example with every setting commented in, and once more for each other way to give one."""
    text = re.sub(r'//\+|// (?=")', "", text)
    text = re.sub(r"^ *//.*", "", text, flags=re.MULTILINE)
    members = []

    def keep(pairs):
        members[:] = pairs  # The outermost object comes last.
        return dict(pairs)

    json.loads(text, object_pairs_hook=keep)
    first = dict(reversed(members))
    return [first] + [first | {key: value} for key, value in members if first[key] != value]


def objects_in(value):
    if isinstance(value, dict):
        yield value
        value = list(value.values())
    if isinstance(value, list):
        for item in value:
            yield from objects_in(item)


class ExampleSettings(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        (self.folder / "io.csv").write_text("kind,id,table,contact,input\npoint,2,,left,14\npoint,2,,right,15\n")

    def refusal(self, unit, settings):
        file = self.folder / "settings.json"
        file.write_text(json.dumps(settings).replace("/var/lib/railward", str(self.folder)))
        run = subprocess.run([PROGRAMS / f"railward-{unit}", file], capture_output=True, text=True, timeout=60)
        self.assertEqual(run.returncode, 2, run.stderr)
        return run.stderr

    def check(self, unit):
        shown = {}
        for settings in variants((EXAMPLES / f"{unit}.json").read_text()):
            self.assertRegex(self.refusal(unit, settings), r"(line\.json|train\.json|\.crt|\.key): ")
            for part in objects_in(settings):
                keys = set(part)
                part["q" * 30] = 0
                # An object whose keys are the user's own names gives another answer.
                if known := re.search("is not a known key; use (.*)", self.refusal(unit, settings)):
                    shown.setdefault(frozenset(re.split(", | or ", known[1])), set()).update(keys)
                part.popitem()
        self.assertGreater(len(shown), 5)
        self.assertEqual([sorted(known - keys) for known, keys in shown.items() if known - keys], [])

    def test_locomotive(self):
        self.check("locomotive")

    def test_trackside(self):
        self.check("trackside")

    def test_gateway(self):
        self.check("gateway")


unittest.main(argv=sys.argv[:1])
