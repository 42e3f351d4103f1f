import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { createInterface } from "node:readline";
import { test, type TestContext } from "node:test";

import type { Locator, Page } from "playwright-core";

import { built, eventually, newPage, photograph, sees } from "./browser";
import { Depot, desktop, logIn, railward, scratchFolder } from "./depot_gateway";

interface Access {
  depot_url: string;
  depot_user: string;
  depot_password: string;
  folder: string;
}

/** `railward demo depot`, whose trips come from the simulator and the real protection logic. */
async function openDemo(t: TestContext): Promise<Access> {
  const env = { ...process.env, TMPDIR: scratchFolder() };
  const demo = spawn(built("bin/railward"), ["demo", "depot", "--json"], {
    env,
    stdio: ["ignore", "pipe", "inherit"],
  });
  const exited = once(demo, "exit");
  t.after(async () => {
    demo.kill("SIGINT");
    assert.equal((await exited)[0], 0);
  });
  for await (const line of createInterface(demo.stdout)) {
    return JSON.parse(line) as Access;
  }
  throw new Error("the demo did not start");
}

const press = (page: Page, name: string): Promise<void> =>
  page.getByRole("button", { name, exact: true }).click();
const holds = (element: Locator, hasText: string | RegExp): Promise<void> =>
  element.filter({ hasText }).first().waitFor();
const reading = (page: Page, label: string): Promise<string> =>
  page.locator("#readout dt", { hasText: label }).locator("+ dd").innerText();

async function saved(page: Page, link: string): Promise<string> {
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("link", { name: link, exact: true }).click(),
  ]);
  return download.path();
}

async function fromTheListToTheReasonForABrake(page: Page): Promise<void> {
  const rows = page.locator(".trip-list tbody tr");
  await sees(page, { "trip-count": "Trips 1 to 6 of 6" });
  await photograph(page, "trips");
  const expected = {
    passed_stop: 1,
    override: 1,
    isolation: 1,
    link_lost: 2,
    gnss_lost: 1,
    none: 1,
    weak_brakes: 1,
  };
  for (const [finding, count] of Object.entries(expected)) {
    await Promise.all([
      page.waitForResponse(/api\/trips\?.*(finding|has_findings)=/),
      page.selectOption("[name=finding]", finding),
    ]);
    await sees(page, { "trip-count": `Trips 1 to ${count} of ${count}` });
  }
  await rows.filter({ hasText: "Weak brakes" }).click();

  await holds(page.locator("h1"), "2M62-0731");
  await page.locator(".u-over").click({ position: { x: 10, y: 100 } });
  await holds(page.locator("#why"), "Click a brake");
  await press(page, "Emergency brake");
  await holds(page.locator("#why b"), /^Emergency brake: signal N at Stop, \d{3} m ahead, at 6\d km\/h, /);
  await holds(page.locator("#why b"), /, with a margin of \d+ m at worst; the aspect was \d\.\d s old\.$/);
  await holds(
    page.locator("#why"),
    /The warning had begun 1\d s before\. After \d+ s and \d+ m: stopped \d+ m before signal N\./,
  );
  await photograph(page, "trip");
}

async function oneCursorForAll(page: Page): Promise<void> {
  const train = (): Promise<string | null> => page.locator("path.trip-train").getAttribute("d");
  const left = async (selector: string): Promise<number> =>
    (await page.locator(selector).boundingBox())?.x ?? NaN;
  const onTheFlag = async (): Promise<boolean> =>
    Math.abs((await left(".trip-needle")) - (await left(".trip-flag"))) < 2;
  await holds(page.locator("tr.chosen"), "Emergency brake");
  assert.ok(await onTheFlag());
  const [brakeTime, atBrake] = [await reading(page, "Time"), await train()];

  await page.locator(".trip-events tr", { hasText: "Stopped" }).click();
  assert.equal(await reading(page, "Speed"), "0 km/h");
  assert.notEqual(await train(), atBrake);
  assert.ok(!(await onTheFlag()));

  await page.locator(".trip-finding", { hasText: "Emergency brake" }).click();
  const againstTime = await left(".trip-flag");
  await press(page, "Distance");
  assert.ok((await left(".trip-flag")) > againstTime + 20, "a slowing train needs more time than way");
  assert.ok(await onTheFlag());
  await photograph(page, "trip-by-distance");

  const box = (await page.locator(".u-over").boundingBox()) ?? assert.fail();
  await page.mouse.move(box.x + 20, box.y + 100);
  await page.mouse.down();
  await page.mouse.move(box.x + 200, box.y + 100, { steps: 3 });
  await page.mouse.up();
  await page.locator(".trip-flag").waitFor({ state: "hidden" });
  await press(page, "Whole trip");
  assert.equal(await reading(page, "Time"), brakeTime);

  await page.locator(".u-over").press("ArrowLeft");
  await holds(page.locator("#why b"), /^Warning: signal N at Stop/);
  const before = await reading(page, "Time");
  await page.reload();
  await eventually(() => reading(page, "Time"), before);
  await page.locator(".trip-map").click({ position: { x: 300, y: 250 } });
  assert.ok((await reading(page, "Time")) < before);
}

async function reviewAndTakeAway(page: Page): Promise<void> {
  const note = "=1+1 <img src=x onerror=alert(1)> Brakes to be examined";
  await page.fill("[name=note]", note);
  await press(page, "Add the note");
  await holds(page.locator(".trip-note"), note);
  await press(page, "Mark as reviewed");
  await holds(page.locator("#review-state"), "Reviewed by demo");

  assert.ok(readFileSync(await saved(page, "CSV"), "utf8").includes(`demo: ${note}`));
  assert.match(readFileSync(await saved(page, "GPX"), "utf8"), /<trkpt /);
  const file = await saved(page, "Trip file");
  for (const check of ["verify", "replay"]) {
    assert.equal((JSON.parse(railward(["trip", check, file, "--json"])) as { ok: boolean }).ok, true);
  }

  await page.setViewportSize({ width: 420, height: 900 });
  await eventually(() => page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), true);
  await photograph(page, "trip");
  await page.setViewportSize(desktop);
  const report = await page.getByRole("link", { name: "Incident report" }).getAttribute("href");
  await page.goto(new URL(report ?? "", page.url()).href);
  await holds(page.locator(".why"), "the aspect was");
  await holds(page.locator(".note"), note);
  assert.equal(
    await page
      .locator("path.speed")
      .first()
      .evaluate((line) => getComputedStyle(line).fill),
    "none",
  );
  await photograph(page, "trip-report");
  await page.goBack();
}

async function acrossTheFleet(page: Page): Promise<void> {
  await page.getByRole("link", { name: "Fleet" }).click();
  await holds(
    page.locator(".card", { hasText: "Poor radio" }).locator("tbody tr"),
    /km from signal N\s*2 of \d/,
  );
  await holds(page.locator(".card", { hasText: "Poor GNSS" }).locator("tbody tr"), /1 of \d/);
  const mostWarned = page.locator(".card", { hasText: "most warnings" }).locator("tbody tr").first();
  assert.deepEqual(
    (await mostWarned.locator("td").allInnerTexts()).slice(0, 3).map((text) => text.trim()),
    ["N", "2", "1"],
  );
  await photograph(page, "fleet");
  await mostWarned.getByRole("link").click();
  await holds(page.locator("#why b"), /^Warning: signal N at Stop/);
}

async function importAndHideDrivers(t: TestContext, samples: string): Promise<void> {
  const depot = await Depot.start(t, { settings: { hide_drivers_from_viewers: true } });
  const reviewer = await depot.open(t, "reviewer", "#/trips");
  const [trip, other] = [path.join(samples, "signal-put-back.sqlite"), path.join(depot.folder, "notes.txt")];
  writeFileSync(other, "Not a trip");
  await reviewer.setInputFiles("[type=file]", [trip, other, trip]);
  await holds(reviewer.locator(".notice.good"), "It is stored already, as trip 1.");
  await holds(reviewer.locator(".notice.bad"), "notes.txt: The file cannot be imported");
  await holds(reviewer.locator(".trip-list tbody tr"), /3317.*Passed signal N1 at Stop/);
  await photograph(reviewer, "trips-imported");

  const viewer = await depot.open(t, "viewer", "#/trips/1");
  await holds(viewer.locator("#why b"), /signal N1 at Stop.*with no margin/);
  assert.ok(!(await viewer.locator("#main").innerText()).includes("3317"));
  assert.equal(await viewer.locator("textarea, a[href$='/file']").count(), 0);
  await photograph(viewer, "trip-for-a-viewer");
}

test("trips in the depot", async (t) => {
  const demo = await openDemo(t);
  const page = await newPage(t, desktop);
  await page.goto(demo.depot_url);
  await logIn(page, demo.depot_user, demo.depot_password);
  await page.waitForSelector(".trip-list");
  await t.test("lead from the list to the reason for a brake", () => fromTheListToTheReasonForABrake(page));
  await t.test("have one cursor for chart, map and events", () => oneCursorForAll(page));
  await t.test("can be reviewed, exported and printed", () => reviewAndTakeAway(page));
  await t.test("add up across the fleet", () => acrossTheFleet(page));
  await t.test("are imported once, and hide their drivers", (own) =>
    importAndHideDrivers(own, path.join(demo.folder, "samples")),
  );
});
