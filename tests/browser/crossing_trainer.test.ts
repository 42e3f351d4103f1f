import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import path from "node:path";
import { createInterface } from "node:readline";
import { test, type TestContext } from "node:test";

import type { Page } from "playwright-core";

import { built, eventually, newPage, photograph, sees } from "./browser";
import { desktop, scratchFolder } from "./depot_gateway";

async function startTrainer(t: TestContext, history: string) {
  const child = spawn(built("bin/railward"), ["demo", "crossing", "--json", "--history", history], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  const exited = once(child, "exit");
  const stop = async (): Promise<unknown> => {
    child.kill("SIGINT");
    return (await exited)[0];
  };
  t.after(stop);
  const [line] = (await once(createInterface(child.stdout), "line")) as [string];
  return { stop, ...(JSON.parse(line) as { trainee_url: string; instructor_url: string }) };
}

async function open(t: TestContext, url: string, heard: string[] = []): Promise<Page> {
  const page = await newPage(t, desktop);
  page.on("websocket", (socket) => socket.on("framereceived", ({ payload }) => heard.push(String(payload))));
  await page.goto(url);
  await page.waitForSelector(".tile.on");
  return page;
}

function press(page: Page, name: string): Promise<void> {
  return page.getByRole("button", { name, exact: true }).click();
}

function cells(page: Page, row: string): Promise<string[]> {
  return page.locator("#sheet tr", { hasText: row }).locator("td").allInnerTexts();
}

test("a trainee finds the instructor's hidden fault, and the history keeps it", async (t) => {
  const history = path.join(scratchFolder(), "history.sqlite");
  const trainer = await startTrainer(t, history);
  const heard: string[] = [];
  const instructor = await open(t, trainer.instructor_url);
  const trainee = await open(t, trainer.trainee_url, heard);
  await sees(trainee, { sight: "White lights · bells silent · barriers at 90°", instructor: "" });

  await press(instructor, "Dirty track relay contact");
  await instructor.locator("#set-faults", { hasText: "Open: BT front contact in circuit BP" }).waitFor();
  await trainee.fill("#trainee", "<i>Trainee");
  await press(trainee, "Junior");
  await sees(trainee, { who: "Junior: <i>Trainee", goal: "1", shown: "" });
  await eventually(async () => (await trainee.innerText("#reported")).includes("Long alarm"), true);
  await instructor.click("[data-circuit=BP]");
  await instructor.click('[data-part="BP:BT"].faulty');
  await photograph(instructor, "trainer-instructor");

  await trainee.click('[data-part="XR:NA"]');
  await sees(trainee, { "meter-volts": "24 V → 0 V" });
  await press(trainee, "Name as the cause");
  await sees(trainee, { notice: "No, that part is sound." });
  await press(trainee, "Follow NA");
  await trainee.click('[data-part="NA:BP"]');
  await press(trainee, "Follow BP");
  await trainee.press('[data-part="BP:BT"]', "Enter");
  await sees(trainee, { "meter-volts": "24 V → 0 V", "step-count": "4" });
  assert.equal(await trainee.locator(".faulty").count(), 0);
  assert.ok(heard.length > 0 && !heard.some((text) => text.includes("Open: BT")));

  await press(trainee, "Name as the cause");
  await eventually(() => cells(trainee, "Open"), ["Open: BT front contact in circuit BP", "✓ Found", ""]);
  await photograph(trainee, "trainer-solved");
  await press(instructor, "Close");
  await instructor.uncheck("#hide");
  await press(instructor, "Point does not lock");
  await press(trainee, "Close");
  await sees(trainee, { "shown-faults": "Broken: Lock of the point" });

  assert.equal(await trainer.stop(), 0);
  await sees(trainee, { notice: "The trainer has ended, or does not answer." });
  await trainee.goto((await startTrainer(t, history)).trainee_url);
  await trainee.waitForSelector(".tile.on");
  await press(trainee, "History");
  const kept = async (): Promise<string[]> => (await cells(trainee, "Junior")).slice(1, 4);
  await eventually(kept, ["<i>Trainee", "Junior", "Solved"]);
});

test("a train closes the road, and a commissioning gives a report to print", async (t) => {
  const trainer = await startTrainer(t, path.join(scratchFolder(), "history.sqlite"));
  const page = await open(t, trainer.trainee_url);
  await page.fill("#trainee", "Trainee 1");
  await press(page, "Commissioning");
  await sees(page, { "goal-name": "Proved" });
  await press(page, "5×");
  await press(page, "From A");
  await sees(page, { sight: "Red lights · bells ring · barriers at 0°" });
  await sees(page, { sight: "Red lights · bells silent · barriers at 0°" });
  await press(page, "Pause");
  await page.waitForSelector('[value="0"][aria-pressed=true]');
  await page.click("[data-part=F3]");
  await page.click('[data-part="XR:NA"]');
  await sees(page, { "meter-part": "NA front contact in circuit XR, closed at rest" });
  await photograph(page, "trainer-train");

  await press(page, "60×");
  await page.locator("#checks .proved", { hasText: "opens behind" }).waitFor();
  await page.click("summary");
  await press(page, "Bell cable on earth");
  await sees(page, { reported: "Earthing" });
  await page.waitForSelector("#critical.lit");
  await page.setViewportSize({ width: 420, height: 900 });
  assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
  await photograph(page, "trainer-train");

  await press(page, "Finish and report");
  await page.setViewportSize({ width: 794, height: 1123 });
  await eventually(async () => (await cells(page, "earthing fault")).slice(1), ["✓ Proved", "Reported"]);
  assert.match((await cells(page, "lower within")).join(" "), /✓ Proved (7\.9|8\.[01]) s$/);
  assert.equal((await cells(page, "TK starts"))[1], "○ Not proved");
  await page.emulateMedia({ media: "print" });
  await sees(page, { "sheet-title": "Commissioning report", site: "", print: "" });
  await photograph(page, "trainer-report");
});
