// The map of `railward line show`, for the trial line with a radio hole and an awkward signal.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { test, type TestContext } from "node:test";
import { pathToFileURL } from "node:url";

import type { Page } from "playwright-core";

import { built, eventually, newPage, photograph, sees } from "./browser";
import { painted } from "./painted";

const awkward = "</script><b>S</b>";

async function openMap(t: TestContext): Promise<Page> {
  const folder = mkdtempSync(path.join(tmpdir(), "railward-map-"));
  const trial = path.join(process.env.NODE_PATH ?? "node_modules", "../examples/trial/crossing-line.json");
  const line = JSON.parse(readFileSync(trial, "utf8")) as { signals: object[] };
  const holes = [{ name: "Cutting", track: "approach", from_m: 2400, to_m: 3100 }];
  line.signals.push({ id: awkward, name: awkward, track: "approach", at_m: 1000, directions: "both" });
  writeFileSync(path.join(folder, "line.json"), JSON.stringify({ ...line, version: 3, radio_holes: holes }));
  const file = path.join(folder, "line.html");
  execFileSync(built("bin/railward"), ["line", "show", path.join(folder, "line.json"), "-o", file]);

  const page = await newPage(t, { width: 1280, height: 800 });
  const requests: string[] = [];
  page.on("request", (request) => requests.push(request.url()));
  t.after(() => {
    rmSync(folder, { recursive: true });
    assert.deepEqual(requests, [pathToFileURL(file).href], "the file needs nothing but itself");
  });
  await page.goto(pathToFileURL(file).href);
  return page;
}

async function find(page: Page, text: string): Promise<void> {
  await page.fill("#wanted", text);
  await page.press("#wanted", "Enter");
}

test("the map draws the tracks, what stands on them, the radio holes and the warnings", async (t) => {
  const page = await openMap(t);
  await sees(page, { "count-signal": "4", "count-unreported": "1", "count-point": "2", "count-hole": "1" });
  await sees(page, { "count-crossing": "1", "count-buffer": "1", warned: "Warnings: 2" });
  const entries = ["track", "hole", "point", "crossing", "buffer", "warning"];
  await eventually(() => painted(page, entries), entries);
  assert.equal(await page.locator("#map .arrow").count(), 6, "a signal for both ways has two arrows");
  await page.click("#map .post:has-text('B1') .arrow");
  const facts = "Place track onward at 1500.0 m Direction forward Unit exit";
  await sees(page, { chosen: "Signal B1", facts });
  await photograph(page, "line_map");
});

test("an id or a warning leads to its place", async (t) => {
  const page = await openMap(t);
  await find(page, "cutt");
  await sees(page, { chosen: "Radio hole Cutting", facts: "Place track approach, 2400 to 3100 m" });
  await find(page, "nowhere");
  await sees(page, { found: "Nothing has that id." });
  await page.click("#warnings button:has-text('radio hole')");
  await page.click("#map");
  await sees(page, { chosen: "Signal N" });
  await find(page, "loop");
  await photograph(page, "line_map_track");
});

test("names stay text", async (t) => {
  const page = await openMap(t);
  await find(page, awkward);
  await sees(page, { chosen: `Signal ${awkward}` });
  assert.equal(await page.locator("b").count(), 0);
});
