import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { test, type TestContext } from "node:test";

import type { Locator } from "playwright-core";

import trialLine from "../../examples/trial/line.json";
import { built, eventually, newPage, photograph, sees } from "./browser";

/** The train takes its real time. */
async function reads(element: Locator, hasText: string | RegExp): Promise<void> {
  await element.filter({ hasText }).first().waitFor({ timeout: 120_000 });
}

/** The real demo, on a line so short that its trial is soon over, before a signal whose name is markup. */
function startDemo(t: TestContext) {
  const folder = mkdtempSync(path.join(tmpdir(), "railward-desk-"));
  const line = path.join(folder, "line.json");
  const [entry, ...others] = trialLine.signals;
  const signals = [{ ...entry, name: "<i>N", at_m: 1010 }, ...others];
  writeFileSync(line, JSON.stringify({ ...trialLine, signals }));

  const child = spawn(built("bin/railward"), ["demo", "--stay", "--line", line, "--signal", "N"], {
    env: { ...process.env, TMPDIR: folder },
    stdio: ["ignore", "pipe", "inherit"],
  });
  const exited = once(child, "exit");
  let output = "";
  child.stdout.on("data", (chunk: Buffer) => (output += chunk.toString()));
  const interrupt = async (): Promise<unknown> => {
    child.kill("SIGINT");
    return (await exited)[0];
  };
  t.after(async () => {
    await interrupt();
    t.diagnostic(output);
    rmSync(folder, { recursive: true });
  });
  return { interrupt, url: () => /desk: +(\S+)/.exec(output)?.[1] };
}

test("the desk shows the trial, and then drives the train and changes the signal", async (t) => {
  // The browser's start is the heaviest moment, so it comes before the unit's.
  const page = await newPage(t, { width: 1366, height: 768 });
  const demo = startDemo(t);
  await eventually(() => demo.url() !== undefined, true);
  await page.goto(demo.url() ?? "");
  const cab = page.frameLocator("#cab");
  const hint = page.locator("#hint");
  const timeline = page.locator("#timeline li");
  const press = (name: string): Promise<void> => page.getByRole("button", { name, exact: true }).click();

  await reads(hint, "The trial begins in");
  assert.ok(await page.locator("#power").isDisabled());
  await reads(cab.locator("#headline"), "Brake now");
  await sees(page, { signal: "Signal <i>N" });
  await photograph(page, "desk-warning");
  await reads(timeline, /The train stopped \d+ m short of signal <i>N\.$/);
  await reads(hint, "Press Acknowledge");
  await reads(cab.locator("#brake"), "Emergency");
  await photograph(page, "desk-stopped");

  await press("Acknowledge");
  await reads(cab.locator("#brake"), "Released");
  await press("Clear");
  await reads(cab.locator("#signal-aspect"), "Clear");
  await press("Neutral");
  await reads(hint, "Set the reverser");
  await press("Forward");
  await page.locator("#brake").fill("0");
  await page.locator("#power").fill("100");
  await reads(cab.locator("#speed"), /^[3-9]$/);
  await sees(page, { "power-value": "100 %", "brake-value": "0 %" });
  await photograph(page, "desk-driving");
  await press("Dark");
  await reads(timeline, "Signal <i>N is dark");

  await press("Run the trial again");
  await reads(hint, "The trial begins in");
  await reads(cab.locator("#signal-aspect"), "Stop");
  await sees(page, { speed: "25 km/h" });
  await page.setViewportSize({ width: 420, height: 900 });
  assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
  await photograph(page, "desk-again");

  assert.equal(await demo.interrupt(), 0);
  await reads(hint, "The demo has ended");
  await reads(cab.locator("#no-data"), /./);
});
