"""Walks the commands of all four programs, and runs the example of each --help on the files that it names."""

import functools
import operator
import os
import re
import select
import shutil
import subprocess
import unittest

from desk import HERE, Desk, dead_port

PROGRAMS = ["railward", "railward-gateway", "railward-locomotive", "railward-trackside"]
# These run until they are stopped, or in real time. They count as working once they have announced something.
SERVING = re.compile(r"railward-|railward (demo|frame teach|restrict serve)")
# It is an example of a fault being found.
FINDS_A_FAULT = {"railward line check"}
# The commands whose examples make what another's needs.
AFTER = {
    "archive backup": ["relays import"], "archive restore": ["archive backup"], "circuit analyse": ["circuit synth"],
    "keys show": ["keys new"], "keys issue": ["keys authority"], "keys enrol": ["keys authority"],
    "keys list": ["keys issue"], "keys renew": ["keys issue"], "keys revoke": ["keys issue"],
    "keys adopt": ["keys issue"], "relays calibrate": ["relays record"],
    "line sign": ["line own"], "line verify": ["line sign"],
    "restrict lift": ["restrict add"], "user list": ["user add"], "user role": ["user add"],
    "user password": ["user add"], "user remove": ["user add"],
}

STATION = """<osm version="0.6">
<node id="1" lat="57.00" lon="24"/><node id="3" lat="57.06" lon="24"/>
<node id="2" lat="57.04" lon="24"><tag k="railway" v="signal"/><tag k="railway:signal:main" v="yes"/>
<tag k="railway:signal:direction" v="forward"/></node>
<way id="1"><nd ref="1"/><nd ref="2"/><nd ref="3"/><tag k="railway" v="rail"/><tag k="maxspeed" v="80"/></way>
</osm>"""


def examples_below(command):
    """Yields each command, whether it only holds others, and its example."""
    text = subprocess.run([*command.split(), "--help"], capture_output=True, text=True, check=True).stdout
    example = re.search(r"^Example:\n  (.+)$", text, re.MULTILINE)
    below = re.findall(r"^  (\w[\w-]*)", text.partition("Subcommands:")[2].partition("Example:")[0], re.MULTILINE)
    yield command, " SUBCOMMAND" in text, example and example[1]
    for name in below:
        yield from examples_below(f"{command} {name}")


def journey(start, end):
    """NMEA of a train that takes a minute from one place to another."""
    def sentence(second):
        lat, lon = (a + (b - a) * second / 60 for a, b in zip(start[:2], end[:2]))
        body = (f"GPRMC,1200{second:02}.00,A,{int(lat):02}{lat % 1 * 60:08.5f},N,"
                f"{int(lon):03}{lon % 1 * 60:08.5f},E,,,010326,,,A")
        return f"${body}*{functools.reduce(operator.xor, body.encode()):02X}\r\n"
    return "".join(map(sentence, range(60)))


def fill_in_site(desk, port):
    desk.run(f"railward init line.json --port {port} --locomotive M62-1093 --dispatcher desk --train train.json")
    nowhere = {"host": HERE, "port": port}
    gateway = desk.read("site/gateway/settings.json")
    gateway["listen"]["port"] = gateway["depot"]["port"] = 0
    desk.write("site/gateway/settings.json", gateway)
    desk.amend("site/locomotive/M62-1093/settings.json", io=nowhere, gnss=nowhere, cab_page={"port": 0},
               installation={"locomotive_length_m": 17, "antenna_from_cab_a_m": 3})
    desk.amend("site/trackside/entry/settings.json", io=nowhere)
    rows = (desk.folder / "site/trackside/entry/io.csv").read_text().splitlines()
    desk.write("site/trackside/entry/io.csv", "\n".join(row.replace(",,,,", f",{n},,,") for n, row in enumerate(rows)))

    desk.write("gateway.json", {"listen": gateway["listen"], "archive": "archive.sqlite"})
    dispatcher = desk.read("site/dispatcher/desk/settings.json")
    for holder, keys in ((dispatcher, ["line", "key"]), (dispatcher["gateway"], ["authority", "certificate", "key"])):
        holder.update({key: f"site/dispatcher/desk/{holder[key]}" for key in keys})
    desk.write("dispatcher.json", dispatcher)
    desk.write("riga.json", dispatcher)


def furnish(desk, port):
    """The files that the examples take to be the user's own."""
    def copy(source, *names):
        for name in names:
            (desk.folder / name).parent.mkdir(exist_ok=True)
            shutil.copy(desk.folder / source, desk.folder / name)

    desk.write("station.osm", STATION)
    desk.write("signals.csv", "signal,name\nn2,A\n")
    desk.write("gradients.csv", "track,permil\nw1,0\n")
    desk.write("limits.csv", "track,speed_kmh\nloop,15\n")
    copy("examples/trains/m62-3000t.json", "train.json")
    copy("examples/track-circuit/criteria.json", "criteria.json")
    desk.write("journey.nmea", journey(*desk.read("examples/trial/line.json")["tracks"][0]["vertices"][:2]))
    copy("journey.nmea", "log.nmea")

    desk.run("railward simulate examples/trial/ignores-warning.json -o own.sqlite")
    copy("own.sqlite", "stick/monday.sqlite")
    signed = desk.run("railward trip verify own.sqlite --json")
    train, key = (re.search(f'"{name}":"(.*?)"', signed)[1] for name in ("unit", "key"))
    desk_key = desk.run("railward keys new desk.key").split()[-1]
    desk.write("units.csv", f"unit,role,key\n{train},train,{key}\ndesk,dispatcher,{desk_key}\nbox,trackside,\n")
    desk.run("railward line import examples/trial/line.json units.csv -o line.json")
    desk.run("railward keys new owner.key")
    desk.run("railward line own line.json --owner owner.key")
    copy("line.json", "line-7.json")
    desk.run("railward line import line.json limits.csv -o line.json")
    desk.run("railward keys request M62-1093")
    for folder in ("backups", "releases"):
        (desk.folder / folder).mkdir()
    fill_in_site(desk, port)


class HelpExamples(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.commands = [found for program in PROGRAMS for found in examples_below(program)]
        cls.examples = {command: example for command, is_group, example in cls.commands if not is_group}

    def test_every_command_has_an_example_of_itself(self):
        self.assertGreater(len(self.commands), 50)
        self.assertEqual([command for command, _, example in self.commands
                          if not f"{example} ".startswith(command + " ")], [])

    def test_every_example_works(self):
        furnished = Desk(self)
        furnish(furnished, dead_port(self))
        for command, example in self.examples.items():
            with self.subTest(example):
                desk = Desk(self, like=furnished)
                if "simulate" not in command:
                    (desk.folder / "own.sqlite").rename(desk.folder / "trip.sqlite")
                self.play(desk, command)

    def play(self, desk, command):
        for earlier in AFTER.get(command.removeprefix("railward "), []):
            self.play(desk, f"railward {earlier}")
        own_folders = {"HOME": str(desk.folder), "TMPDIR": str(desk.folder)}
        with subprocess.Popen(f"exec {self.examples[command]}", shell=True, cwd=desk.folder, text=True,
                              env=os.environ | own_folders, stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                              stderr=subprocess.PIPE) as program:
            if SERVING.match(command):
                select.select([program.stdout], [], [], 120)
                program.terminate()
            output, errors = program.communicate("a long enough password\n")
        if SERVING.match(command):
            self.assertTrue(output, errors)
            self.assertIn(program.returncode, (0, 1), errors)
        else:
            self.assertEqual(program.returncode, 1 if command in FINDS_A_FAULT else 0, output + errors)


if __name__ == "__main__":
    unittest.main()
