import assert from "node:assert/strict";
import { execFileSync, spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { createServer, type AddressInfo } from "node:net";
import path from "node:path";
import { test } from "node:test";

import type { Page } from "playwright-core";

import trialLine from "../../examples/trial/line.json";
import { built, eventually, photograph, sees } from "./browser";
import { Depot, railward, scratchFolder } from "./depot_gateway";

function rows(page: Page, selector: string): Promise<string[]> {
  return page.$$eval(`${selector} tbody tr`, (all) =>
    all.map((row) => (row as HTMLElement).innerText.replace(/\s+/g, " ").trim()),
  );
}

/** How many pixels of the first plot have that colour. */
function pixels(page: Page, colour: number[]): Promise<number> {
  return page.$eval(
    ".plot canvas",
    (canvas: HTMLCanvasElement, wanted) => {
      const data =
        canvas.getContext("2d")?.getImageData(0, 0, canvas.width, canvas.height).data ??
        new Uint8ClampedArray();
      return data.filter((_byte, at) => at % 4 === 0 && wanted.every((part, i) => data[at + i] === part))
        .length;
    },
    colour,
  );
}

void test("a viewer follows a lost train from the list to months of passages and its signal", async (t) => {
  const archive = path.join(scratchFolder(), "archive.sqlite");
  execFileSync(built("tests/gateway/circuits/stand/circuits_stand"), [archive]);
  const depot = await Depot.start(t, { archive });
  const page = await depot.open(t, "viewer", "#/circuits", { width: 1440, height: 1400 });
  const [rusty = "", sound = ""] = await rows(page, ".view");
  assert.match(rusty, /^12T entry 2300 Hz Poor shunt 3\d\d \d+ 1 3\d\d mV .* The defaults$/);
  assert.match(sound, /^<b>14\/T exit 2300 Hz None 3\d\d 0 0 46 mV/);
  await photograph(page, "circuits");

  await page.click("text=<b>14/T");
  await page.waitForSelector("h1 >> text=Track circuit <b>14/T of exit");
  await page.goBack();
  await page.click("a >> text=12T");
  await page.waitForSelector(".plot canvas");
  assert.match(await page.innerText("#circuit-summary"), /^Passages\s+1801\s[^]*Lost by the relay\s+1$/);
  await eventually(async () => (await pixels(page, [0x00, 0x72, 0xb2])) > 2000, true);
  assert.ok((await pixels(page, [0xb9, 0x24, 0x1a])) > 10, "the lost train has a red dot");
  assert.equal(await page.locator("input[type=file]").count(), 0);
  await photograph(page, "circuit");
  await page.click("button >> text=Week");
  await eventually(async () => /^Passages\s+8\d\s/.test(await page.innerText("#circuit-summary")), true);

  await page.click("text=See the signal");
  await eventually(() => page.locator(".plot canvas").count(), 3);
  await photograph(page, "circuit-signal");
  const [download] = await Promise.all([page.waitForEvent("download"), page.click("text=Save as WAV")]);
  const wav = readFileSync(await download.path());
  assert.deepEqual([wav.toString("latin1", 8, 12), wav.length], ["WAVE", 44 + 2 * 5 * 32_000]);
  await page.click("button >> text=Play");
  await page.waitForSelector('.view button[aria-busy="true"]');
  await page.waitForSelector(".view button.primary:not([aria-busy])");
  await sees(page, { failure: "" });
});

/** A real trackside unit with one track circuit and no signals. */
class Unit {
  private program: ChildProcess | undefined;

  constructor(private readonly depot: Depot) {
    const key = (name: string): string =>
      (JSON.parse(railward(["keys", "new", this.file(`${name}.key`), "--json"])) as { public_key: string })
        .public_key;
    const line = { ...trialLine, units: [...trialLine.units] as object[] };
    line.units.push(
      { id: "hut", role: "trackside", key: key("hut") },
      { id: "desk", role: "dispatcher", key: key("desk") },
    );
    this.write("line.json", line);
    // The same line as the units have it, but with a key that is not their dispatcher's.
    this.write("forged.json", {
      ...line,
      units: [...line.units.slice(0, -1), { id: "desk", role: "dispatcher", key: key("other") }],
    });
    railward(["keys", "issue", "hut", "--role=trackside", "--authority", depot.folder, "-o", depot.folder]);
    this.write("12T.json", {
      id: "12T",
      carrier_hz: 1700,
      samples: { pipe: "12T.pipe", full_scale_mv: 2000 },
      relay: 0,
      signals: [],
    });
  }

  file(name: string): string {
    return path.join(this.depot.folder, name);
  }

  write(name: string, content: object): void {
    writeFileSync(this.file(name), JSON.stringify(content));
  }

  start(modulePort: number): void {
    this.write("hut.json", {
      line: "line.json",
      key: "hut.key",
      io: { host: "127.0.0.1", port: modulePort },
      gateway: {
        host: "127.0.0.1",
        port: this.depot.linkPort,
        authority: "authority.crt",
        certificate: "hut.crt",
        key: "hut.tls.key",
      },
      unit: { id: "hut" },
      watches: [{ kind: "track_circuit", file: "12T.json" }],
    });
    this.program = spawn(built("bin/railward-trackside"), [this.file("hut.json")], {
      stdio: ["ignore", "ignore", "inherit"],
    });
  }

  async stop(): Promise<void> {
    if (this.program?.kill("SIGTERM")) {
      await once(this.program, "exit");
    }
  }

  sign(version: number, poorShuntMv: number, line = "line.json", key = "desk.key"): string {
    const update = this.file(`${version}.criteria`);
    this.write("criteria.json", { criteria: { poor_shunt_mv: poorShuntMv } });
    const address = ["--line", this.file(line), "--key", this.file(key), "--unit=hut", "--circuit=12T"];
    railward([
      "circuit",
      "sign",
      this.file("criteria.json"),
      ...address,
      `--number=${version}`,
      "-o",
      update,
    ]);
    return update;
  }
}

// Verifies SR-Q9.
void test("signed criteria reach a real unit now or later, and forged ones are refused", async (t) => {
  // The gateway is given no line data, so it passes on whatever it is handed.
  const depot = await Depot.start(t);
  const silentModule = createServer((socket) => socket.on("error", () => undefined).resume()).listen(
    0,
    "127.0.0.1",
  );
  await once(silentModule, "listening");
  const { port } = silentModule.address() as AddressInfo;
  const unit = new Unit(depot);
  t.after(async () => {
    await unit.stop();
    silentModule.close();
  });
  unit.start(port);
  const page = await depot.open(t, "maintainer", "#/circuits");
  await eventually(() => page.evaluate(async () => (await fetch("/api/circuits/hut/12T")).status), 200);
  await page.goto(`${depot.url}#/circuits/hut/12T`);
  const handIn = async (file: string): Promise<void> => {
    await page.setInputFiles("input[type=file]", file);
    await page.click("button >> text=Hand in");
  };
  const states = async (): Promise<string[]> =>
    (await rows(page, "#circuit-updates")).map((row) => row.replace(/ desk .* by maintainer/, ""));
  const inForce = async (): Promise<string> =>
    /(version \d+)[^]*Poor shunt above\s+(\d+)/
      .exec(await page.innerText("#circuit-criteria"))
      ?.slice(1)
      .join(": ") ?? "";

  await handIn(unit.sign(1, 70));
  await eventually(inForce, "version 1: 70");
  await handIn(unit.sign(9, 120, "forged.json", "other.key"));
  const refused = "9 Refused it does not carry the signature of desk";
  await eventually(states, [refused, "1 Accepted"]);
  await handIn(unit.file("1.criteria"));
  await sees(page, { failure: "Version 1 is in force; sign the update with a higher --number" });

  await unit.stop();
  await handIn(unit.sign(2, 90));
  await eventually(states, ["2 Waiting", refused, "1 Accepted"]);
  await depot.stop();
  await depot.run();
  unit.start(port);
  const later = await depot.open(t, "viewer", "#/circuits/hut/12T");
  await later.waitForSelector("text=Criteria in force: version 2, signed by desk");
  await photograph(later, "circuit-criteria");
});
