// The cab page when its data stops or lags, its sound, and its frame.

import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { test } from "node:test";

import type { Page } from "playwright-core";

import { eventually, newPage, photograph, sees } from "./browser";
import { openCab, sevenInch, Stand, tenInch } from "./cab_stand";

declare global {
  interface Window {
    heardAt: number;
    /** How long after the last message the page went blank. */
    blankedAfter?: number;
    notes: number;
  }
}

const running = { speed: 73, signal: { id: "N", m: 500, aspect: "clear" } };
const warning = { alert: "warning", countdown: 9 };

function timeBlanking(page: Page): Promise<void> {
  return page.addInitScript(() => {
    window.WebSocket = class extends WebSocket {
      constructor(url: string | URL) {
        super(url);
        this.addEventListener("message", () => (window.heardAt = performance.now()));
      }
    };
    new MutationObserver((changes) => {
      if (changes.some(({ target, oldValue }) => (target as Element).id === "display" && oldValue === null)) {
        window.blankedAfter = performance.now() - window.heardAt;
      }
    }).observe(document, { subtree: true, attributeFilter: ["hidden"], attributeOldValue: true });
  });
}

function countNotes(page: Page): Promise<void> {
  return page.addInitScript(() => {
    window.notes = 0;
    window.OscillatorNode = class extends OscillatorNode {
      override start(when?: number): void {
        window.notes += 1;
        super.start(when);
      }
    };
  });
}

async function seesNoValues(page: Page): Promise<void> {
  await eventually(async () => /^NO DATA\D*$/.test(await page.innerText("body")), true);
}

for (const [fault, size] of [["cycle hangs", sevenInch], ["process freezes", tenInch]] as const) {
  // Verifies SR-C1.
  test(`the page blanks within a second when the unit's ${fault}, and recovers`, async (t) => {
    const { stand, page } = await openCab(t, running, { size, prepare: timeBlanking });
    if (fault === "cycle hangs") {
      stand.show("hang");
    } else {
      stand.process.kill("SIGSTOP");
    }
    await seesNoValues(page);
    const ms = await page.evaluate(() => window.blankedAfter);
    t.diagnostic(`blank ${Math.round(ms ?? NaN)} ms after the last message`);
    assert.ok(ms !== undefined && ms < 1000);
    await photograph(page, "no_data");

    stand.process.kill("SIGCONT");
    stand.show({ speed: 41 });
    await sees(page, { speed: "41", "signal-name": "", "no-data": "" });
  });
}

// Verifies SR-C1.
test("the page blanks when the unit dies, and finds it again after a long absence", async (t) => {
  const { stand, page } = await openCab(t, running);
  await stand.kill();
  await seesNoValues(page);

  // After this many failed sockets, Chromium would hold each further one back for seconds.
  let failures = 0;
  page.on("requestfailed", () => (failures += 1));
  page.on("websocket", () => (failures += 1));
  await eventually(() => failures > 20, true);
  (await Stand.start(t, new URL(stand.url).port)).show({ speed: 0 });
  await sees(page, { speed: "0" });
});

// Verifies SR-C1.
test("views that keep coming, but ever later, are not shown once they are a second old", async (t) => {
  let lagging = false;
  let lagMs = 0;
  let lagAtDrop = 0;
  const delayViews = (page: Page): Promise<void> =>
    page.routeWebSocket(/socket/, (toPage) => {
      toPage.connectToServer().onMessage((view) => {
        lagMs += lagging ? 50 : 0;
        setTimeout(() => { toPage.send(view); }, lagMs).unref();
      });
      toPage.onClose(() => {
        lagAtDrop ||= lagMs;
      });
    });
  const { page } = await openCab(t, running, { prepare: delayViews });
  lagging = true;
  await eventually(() => lagAtDrop > 0, true);
  await seesNoValues(page);
  // When the page lets go, the views that it has had lag by two thirds of those that are just setting out.
  assert.ok((lagAtDrop * 2) / 3 < 1000, `dropped at a lag of ${lagAtDrop} ms`);
});

// Verifies SR-C8.
test("the page says that its sound is off until it is touched, then sounds the warning", async (t) => {
  const stand = await Stand.start(t);
  const page = await newPage(t, sevenInch);
  await countNotes(page);
  stand.show(warning);
  await page.goto(stand.url);
  await sees(page, { "sound-off": "Sound off: tap here", countdown: "9 s" });
  await photograph(page, "sound_off");
  const notes = (): Promise<number> => page.evaluate(() => window.notes);
  assert.equal(await notes(), 0);

  await page.click("#sound-off");
  await sees(page, { "sound-off": "" });
  await eventually(async () => (await notes()) >= 12, true);
});

// Verifies SR-C8.
test("the page is silent while all is well and in shadow mode, but not when its data stops", async (t) => {
  const { stand, page } = await openCab(t, running, { prepare: countNotes });
  await page.click("#banner");
  await sees(page, { "sound-off": "" });
  stand.show({ ...warning, shadow: true });
  await sees(page, { headline: "Shadow: would warn" });
  assert.equal(await page.evaluate(() => window.notes), 0);

  stand.show("hang");
  await eventually(() => page.evaluate(() => window.notes), 3);
});

test("a page on another loopback port may frame the cab page", async (t) => {
  const stand = await Stand.start(t);
  stand.show(running);
  const desk = createServer((_, response) => {
    response.setHeader("Content-Type", "text/html");
    response.end(`<iframe src="${stand.url}" width="640" height="384"></iframe>`);
  });
  await once(desk.listen(0, "127.0.0.1"), "listening");
  t.after(() => desk.close());
  const page = await newPage(t, sevenInch);
  await page.goto(`http://127.0.0.1:${(desk.address() as AddressInfo).port}/`);
  await eventually(() => page.frameLocator("iframe").locator("#speed").textContent(), "73");
});
