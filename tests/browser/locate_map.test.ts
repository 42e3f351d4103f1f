// The map of `railward locate`, for the journey that tests/tools/map/main.cpp makes up.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { test, type TestContext } from "node:test";
import { pathToFileURL } from "node:url";

import type { Page } from "playwright-core";

import { built, eventually, newPage, photograph, sees } from "./browser";
import { painted } from "./painted";

async function openMap(t: TestContext, ...options: string[]): Promise<Page> {
  const folder = mkdtempSync(path.join(tmpdir(), "railward-map-"));
  const file = path.join(folder, "map.html");
  writeFileSync(file, execFileSync(built("tests/tools/map/sample_map"), options));

  const page = await newPage(t, { width: 1280, height: 720 });
  const requests: string[] = [];
  page.on("request", (request) => requests.push(request.url()));
  t.after(() => {
    rmSync(folder, { recursive: true });
    assert.deepEqual(requests, [pathToFileURL(file).href], "the file needs nothing but itself");
  });
  await page.goto(pathToFileURL(file).href);
  return page;
}

test("the map draws the tracks near the journey, the fixes and each state", async (t) => {
  const page = await openMap(t);
  await sees(page, { "share-located": "70.0 %", "share-ambiguous": "20.0 %", "share-unknown": "10.0 %" });
  const entries = ["track", "fix", "located", "ambiguous", "unknown"];
  await eventually(() => painted(page, entries), entries);
  assert.doesNotMatch(await page.content(), /far away/);
  await photograph(page, "map");
});

test("the epochs can be stepped through", async (t) => {
  const page = await openMap(t);
  await page.click("#previous");
  await sees(page, { epoch: "Epoch 1 of 100", state: "unknown", fix: "56.999946, 24.000000", tracks: "–" });
  await page.click("#next-change");
  await sees(page, { time: "12:00+10", state: "located", interval: "30.0 m", gap: "6.0 m" });
  await sees(page, { tracks: "approach" });
  await page.click("#next-change");
  await page.keyboard.press("ArrowRight");
  await page.click("#next");
  await sees(page, { time: "12:00+52", state: "ambiguous" });
  assert.equal(await page.locator("#map path.possible").count(), 2);
  await page.click("#previous-change");
  await sees(page, { time: "12:00+49" });
  await page.locator("#slider").fill("99");
  await page.click("#next-change");
  await sees(page, { epoch: "Epoch 100 of 100", fix: "none", gap: "–" });
});

test("a click on the map chooses the nearest epoch", async (t) => {
  const page = await openMap(t);
  await page.locator("#slider").fill("55");
  await page.click("#zoom-epoch");
  await photograph(page, "map_epoch");
  await page.click("#next");
  await page.click("#map");
  await sees(page, { time: "12:00+55" });
});

test("names stay text", async (t) => {
  const page = await openMap(t);
  await page.locator("#slider").fill("60");
  await sees(page, { title: '<!--<script> Rīga & "back".csv', tracks: "through, </script><b>loop</b>" });
});

test("a journey without epochs still shows the line", async (t) => {
  const page = await openMap(t, "empty");
  await sees(page, { epoch: "The journey has no epochs", "share-located": "none" });
  await page.click("#zoom-epoch");
  await page.click("#map");
  assert.match(await page.content(), /far away/);
});
