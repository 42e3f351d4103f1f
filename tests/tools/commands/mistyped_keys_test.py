"""Mistypes each key of each kind of settings in turn, and gives the file to the program that reads it."""

import copy
import re
import shutil
import subprocess
import unittest

import full_examples as full
from desk import SOURCE, Desk, dead_port

# The keys of these objects are the user's own names.
NAMING = re.compile(r"(tables|sections|points|heads|when|nodes|depots|hold_at_stop)$")
# These read requests, messages, or what only Railward writes.
NOT_SETTINGS = re.compile(r"gateway/(trips|stations|circuits|depot/(access|alarms))|line_file|cab/|recorder/"
                          r"|classroom|order_book|demo/")


def keys_in(value, way=(), name=""):
    """Yields the way to each key, and what tells it from the same key of another item of a list."""
    if isinstance(value, list):
        for index, item in enumerate(value):
            yield from keys_in(item, (*way, index), name + "[]")
    elif isinstance(value, dict):
        is_naming = NAMING.search(name)
        for key, member in value.items():
            if not is_naming:
                yield (*way, key), (name, key)
            yield from keys_in(member, (*way, key), f"{name}.{'*' if is_naming else key}")


def mistyped(settings, way):
    changed = parent = copy.deepcopy(settings)
    for step in way[:-1]:
        parent[step] = copy.copy(parent[step])  # the examples share their parts
        parent = parent[step]
    parent[way[-1] + way[-1][-1]] = parent.pop(way[-1])
    return changed


def make_kinds(desk, port):
    """Each kind's command, the file that it reads, and its examples."""
    desk.run(f"railward init examples/trial/crossing-line.json --port {port} --locomotive M62-1093 --dispatcher desk")
    box = "site/trackside/exit"
    for folder in ("station-a", "frame"):
        shutil.copytree(desk.folder / "examples" / folder, desk.folder / box, dirs_exist_ok=True,
                        ignore=shutil.ignore_patterns("line.json", "watch.json"))
    desk.write(f"{box}/password", "secret")
    desk.write(f"{box}/station-watch.json", full.interlocking_watch(port))

    def watching(kind, file="watch.json"):
        settings = full.trackside(port) | {"watches": [{"kind": kind, "file": file}]}
        del settings["io_table"]
        desk.write(f"{box}/{kind}-{file}", settings)
        return f"railward-trackside {box}/{kind}-{file}"

    def unit(program, folder, *examples):
        return f"{program} site/{folder}/settings.json", f"site/{folder}/settings.json", examples

    station = watching("interlocking", "station-watch.json")
    return [
        unit("railward-gateway", "gateway", full.gateway(port)),
        unit("railward-locomotive", "locomotive/M62-1093", *full.locomotives(port)),
        unit("railward-trackside", "trackside/exit", full.trackside(port)),
        unit("railward restrict list --settings", "dispatcher/desk", full.dispatcher(port)),
        (watching("interlocking"), f"{box}/watch.json", [full.interlocking_watch(port)]),
        (watching("frame"), f"{box}/watch.json", [full.FRAME_WATCH]),
        (watching("crossing"), f"{box}/watch.json", [full.crossing_watch(desk.read("examples/crossing/crossing.json"))]),
        (watching("track_circuit"), f"{box}/watch.json", [full.CIRCUIT_WATCH]),
        (station, f"{box}/station.json", [full.station(desk.read(f"{box}/station.json"))]),
        (station, f"{box}/bands.json", [desk.read(f"{box}/bands.json")]),
        ("railward curve --speed 60 --train train.json", "train.json", full.TRAINS),
        ("railward simulate scenario.json", "scenario.json", [full.SCENARIO]),
        (f"railward frame teach {box}/teaching.json", f"{box}/teaching.json",
         [full.teaching_frame(desk.read(f"{box}/teaching.json"), port)]),
        ("railward circuit analyse none.wav --carrier 2300 --full-scale-mv 2000 --reference-s 0:1 --criteria c.json",
         "c.json", [full.CRITERIA]),
    ]


class MistypedKeys(unittest.TestCase):
    def setUp(self):
        self.desk = Desk(self)
        self.kinds = make_kinds(self.desk, dead_port(self))

    def complaint(self, command):
        try:
            finished = self.desk.attempt(command, patience=30)
        except subprocess.TimeoutExpired:
            return "it was accepted"
        return finished.stderr if finished.returncode == 2 else f"status {finished.returncode}"

    # Verifies SR-V1.
    def test_each_is_refused_with_the_key_that_was_meant(self):
        gaps = []
        for command, file, examples in self.kinds:
            tried = set()
            for example in examples:
                for way, (name, key) in keys_in(example):
                    if (name, key) not in tried:
                        tried.add((name, key))
                        self.desk.write(file, mistyped(example, way))
                        said = self.complaint(command)
                        if not all(part in said for part in (file, key + key[-1], f"did you mean {key}?")):
                            gaps.append(f"{file} {name}.{key}: {said.strip()}")
                self.desk.write(file, example)
            print(f"{len(tried):4} keys: {command}")
        self.assertFalse(gaps, "\n" + "\n".join(gaps))

    def test_the_examples_have_every_key_that_a_reader_allows(self):
        shown = {key for _, _, examples in self.kinds for _, (_, key) in keys_in(list(examples))}
        sources = [file for top in ("common", "locomotive", "trackside", "gateway", "tools")
                   for file in (SOURCE / top).rglob("*.cpp") if not NOT_SETTINGS.search(str(file.relative_to(SOURCE)))]
        allowed = {(key, file.name) for file in sources
                   for listed in re.findall(r"allow_keys\(\s*\{(.*?)\}", file.read_text(), re.DOTALL)
                   for key in re.findall(r'"(\w+)"', listed)}
        self.assertGreater(len(allowed), 200)
        self.assertEqual(sorted(pair for pair in allowed if pair[0] not in shown), [], "add them to full_examples.py")


if __name__ == "__main__":
    unittest.main()
