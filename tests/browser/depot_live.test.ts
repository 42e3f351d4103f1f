import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import path from "node:path";
import { test, type TestContext } from "node:test";

import type { Page } from "playwright-core";

import { built, eventually, photograph, sees } from "./browser";
import { Depot, scratchFolder } from "./depot_gateway";

/** A gateway to which the trial line's units report, and a way to command them. */
async function startLine(t: TestContext): Promise<{ depot: Depot; tell: (command: string) => void }> {
  const folder = scratchFolder();
  const program = built("tests/gateway/depot/stand/line_stand");
  const stand = spawn(program, [folder], { stdio: ["pipe", "pipe", "inherit"] });
  t.after(() => stand.kill("SIGKILL"));
  await once(stand.stdout, "data");
  const depot = await Depot.start(t, {
    archive: path.join(folder, "archive.sqlite"),
    lines: [path.join(folder, "line.json")],
    settings: { stale_s: 2, silent_s: 3 },
  });
  const tell = (command: string): void => void stand.stdin.write(`${command}\n`);
  tell(`connect ${depot.linkPort} ${depot.folder}`);
  return { depot, tell };
}

async function shows(page: Page, selector: string, expected: string[]): Promise<void> {
  const read = async (): Promise<string[]> =>
    (await page.locator(selector).allInnerTexts()).map((text) => text.replace(/\s+/g, " ").trim());
  await eventually(read, expected);
}

const lampAlarm = "One red lamp of road signal A is out.";
const aspects = "#live-signals .badge";

// Verifies SR-A7 and SR-A8.
test("the live view follows the line, and says what it no longer knows", async (t) => {
  const { depot, tell } = await startLine(t);
  const page = await depot.open(t, "maintainer");
  await shows(page, aspects, ["Caution, 40 km/h", "Stop", "Stop", "Clear"]);
  await shows(page, "#live-points tbody tr", ["1 Right entry", "2 Right exit"]);
  await shows(page, "#live-crossings tbody tr", ["Harbour road Open exit"]);
  await shows(page, "#live-trains tbody tr", ["M62-1093 approach 1500–2050 m 54 km/h"]);
  await shows(page, "#live-orders tbody tr", ["Limit 25 km/h onward 1900–2500 m Track repair"]);
  await shows(page, "#live-units .badge", Array<string[]>(4).fill(["Connected", "Valid"]).flat());
  await shows(page, ".live-train", ["M62-1093 · 54 km/h"]);
  await photograph(page, "depot-live");

  tell("stop entry");
  await eventually(() => page.locator(".map .live-lamp.stop").count(), 3);

  tell("mute exit");
  await shows(page, aspects, ["Stop", "Stale, was stop", "Stale, was stop", "Stale, was clear"]);
  assert.equal(await page.locator(".map .live-lamp.clear").count(), 0);
  await page.getByText("Trackside unit exit has gone silent").waitFor();
  await photograph(page, "depot-silent");
  tell("unmute exit");
  await shows(page, aspects, ["Stop", "Stop", "Stop", "Clear"]);
  await shows(page, "#live-alarms td:nth-child(3) div", ["Crossing Harbour road"]);

  depot.signal("SIGSTOP");
  await sees(page, { "live-pulse": "Not live" });
  assert.equal(await page.locator(".map .live-lamp:not(.stale)").count(), 0);
  assert.equal(await page.getByText("Connected").count(), 0);
  await page.setViewportSize({ width: 800, height: 1100 });
  await photograph(page, "depot-unheard");
  depot.signal("SIGCONT");
  await shows(page, aspects, ["Stop", "Stop", "Stop", "Clear"]);
  await sees(page, { "live-trouble": "" });
});

// Verifies SR-A2 and SR-A5.
test("an alarm is acknowledged by a reviewer, and a viewer sees that", async (t) => {
  const { depot } = await startLine(t);
  const viewer = await depot.open(t, "viewer", "#/alarms");
  await viewer.getByText(lampAlarm).waitFor();
  await sees(viewer, { "count-alarms": "1" });
  assert.equal(await viewer.getByRole("button", { name: "Acknowledge", exact: true }).count(), 0);

  const reviewer = await depot.open(t, "reviewer", "#/alarms?state=unacknowledged");
  await shows(reviewer, "#alarms td:nth-child(3) div", ["Crossing Harbour road", "Frame <b>7</b>"]);
  await photograph(reviewer, "depot-alarms");
  await reviewer.getByRole("button", { name: "Acknowledge", exact: true }).first().press("Enter");
  await shows(reviewer, "#alarms td:nth-child(3) div", ["Frame <b>7</b>"]);
  await shows(viewer, "#alarms td:nth-child(6) div", ["reviewer"]);

  await viewer.getByRole("button", { name: "Past" }).click();
  await shows(viewer, "#alarms td:is(:nth-child(4), :nth-child(5))", ["<img src=x> moved.", "3 min 05 s"]);
});
