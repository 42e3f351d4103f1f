import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { request } from "node:https";
import path from "node:path";
import { test } from "node:test";

import type { Page } from "playwright-core";

import { built, eventually, photograph } from "./browser";
import { Depot, railward, scratchFolder } from "./depot_gateway";

const tall = { width: 1440, height: 1950 };
const stationA = "#/stations/Station%20A";

function relay(page: Page, name: string): Promise<string | null> {
  return page.getAttribute(`.rack [data-relay="${name}"]`, "aria-label");
}

function light(page: Page, item: string): Promise<string | null> {
  return page.getAttribute(`.station-panel [data-item="${item}"]`, "data-colour");
}

function isFed(page: Page, rung: string): Promise<string | null> {
  return page.getAttribute(`[data-rung="${rung}"] .coil`, "data-fed");
}

function press(page: Page, name: string): Promise<void> {
  return page.getByRole("button", { name, exact: true }).click();
}

/** As a logger would: with a token, and trusting only the railway's authority. */
function deliver(
  depot: Depot,
  token: string,
  station: string,
  events: object[],
): Promise<number | undefined> {
  return new Promise((resolve, reject) => {
    const headers = { Authorization: `Bearer ${token}`, "Content-Type": "application/json" };
    const ca = readFileSync(path.join(depot.folder, "authority.crt"));
    const address = `${depot.url}api/stations/${encodeURIComponent(station)}/events`;
    request(address, { method: "POST", headers, ca, agent: false }, (response) => {
      response.resume();
      resolve(response.statusCode);
    })
      .on("error", reject)
      .end(JSON.stringify({ events }));
  });
}

test("station A, as its monitor saw its simulated rack", async (t) => {
  const archive = path.join(scratchFolder(), "archive.sqlite");
  const sample = execFileSync(built("tests/gateway/stations/sample/sample_station"), [archive], {
    encoding: "utf8",
  });
  const truth = JSON.parse(sample) as { proved_ms: number; cleared_ms: number };
  const depot = await Depot.start(t, { archive });
  const page = await depot.open(t, "viewer", "#/stations", tall);
  const open = async (query: string): Promise<void> => {
    await page.goto(`${depot.url}#/stations`);
    await page.waitForSelector('.view[aria-busy="false"] .table');
    await page.goto(depot.url + stationA + query);
    await page.waitForSelector('.view[aria-busy="false"] .rack');
  };

  await t.test("an alarm leads to its rung, with the suspects numbered as it lists them", async () => {
    assert.match(await page.innerText(".table"), /Station A\s+Unit station-a/);
    assert.equal(await page.locator("input[type=file]").count(), 0);
    await page.goto(`${depot.url}#/alarms`);
    await page.locator('a[href^="#/stations/Station"]').first().click();
    await page.waitForSelector('.view[aria-busy="false"] .rack');
    assert.equal(await relay(page, "1KS"), "1KS, seen down, expected up, alarm");
    assert.equal(await relay(page, "IBKS"), "IBKS, seen up, expected up");
    assert.equal(await isFed(page, "1KS"), "up");
    assert.equal(await light(page, "signal Y2"), "red");
    const first = await page.getAttribute(".contact:has(.suspect.first)", "data-variable");
    assert.match(await page.innerText(".station-alarms"), new RegExp(`in this order: [^,]*\\b${first}\\b`));
    // 1KMM has a contact in the exit's branch and one in the entry's. Only the first carries this route.
    assert.equal(await page.locator('[data-variable="1KMM"]').count(), 2);
    assert.equal(await page.locator('[data-variable="1KMM"] .suspect').count(), 1);
    await page.waitForSelector(".plot canvas");
    await photograph(page, "station-alarm");
  });

  await t.test("the replay drives panel, rack and rung", async () => {
    await open(`?relay=Y2SE&at=${truth.proved_ms - 500}`);
    assert.deepEqual([await light(page, "track 1SI"), await isFed(page, "Y2SE")], ["dark", "down"]);
    assert.match((await relay(page, "1KS")) ?? "", /seen down/);
    assert.equal(await page.locator(".suspect").count(), 0);
    await open(`?relay=Y2SE&at=${truth.cleared_ms + 200}&span=10000`);
    assert.deepEqual([await light(page, "track 1SI"), await isFed(page, "Y2SE")], ["white", "up"]);
    assert.equal(await light(page, "signal Y2"), "green");
    await photograph(page, "station-route");

    // Back to just before the signal's relay was seen to move, when the replica had it up already.
    for (let steps = 0; steps < 10 && (await light(page, "signal Y2")) === "green"; ++steps) {
      await press(page, "Previous event");
    }
    assert.equal(await relay(page, "Y2SE"), "Y2SE, seen down, expected up");
    await page.selectOption("[name=basis]", "expected");
    assert.equal(await light(page, "signal Y2"), "green");
    await page.selectOption("[name=basis]", "seen");
    await press(page, "Play");
    await eventually(() => light(page, "signal Y2"), "green");
  });

  await t.test("the timing diagram seeks and zooms, and the address keeps the place", async () => {
    await open(`?relay=1Z&to=${truth.cleared_ms + 1000}&span=10000`);
    const diagram = page.locator(".timing svg");
    const { x, y, width } = (await diagram.boundingBox()) ?? assert.fail();
    await page.mouse.click(x + 90, y + 30);
    assert.equal(await relay(page, "1Z"), "1Z, seen up, expected up");
    await page.mouse.move(x + width / 2, y + 30);
    await page.mouse.down();
    await page.mouse.move(x + width - 2, y + 30);
    await page.mouse.up();
    await eventually(() => Math.round(Number(/span=(\d+)/.exec(page.url())?.[1]) / 1000), 5);
    await page.press("[name=time]", "End");
    assert.equal(await relay(page, "1Z"), "1Z, seen down, expected down");
    await page.selectOption("[name=rung]", "*");
    assert.ok((await page.locator(".rung").count()) > 30);
    await photograph(page, "station-rungs");
  });

  await t.test("live, it follows a logger's delivery and says that the unit is away", async () => {
    await open("");
    assert.match(await page.innerText(".view > .notice.warning"), /station-a is not connected/);
    assert.equal(await light(page, "track IAC"), "dark");
    const { token } = JSON.parse(railward(["user", "token", "logger", "--users", depot.users, "--json"])) as {
      token: string;
    };
    const events = [
      { time: Date.now(), relay: "IAC", state: "down" },
      { time: Date.now(), relay: "XSD", state: "unknown" },
    ];
    assert.equal(await deliver(depot, "wrong", "Station A", events), 401);
    assert.equal(await deliver(depot, token, "Station A", events), 200);
    await eventually(() => light(page, "track IAC"), "red");
    assert.equal(await light(page, "signal X"), "unknown");
    await page.setViewportSize({ width: 420, height: 1600 });
    await eventually(() => page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), true);
    await photograph(page, "station-live");
  });
});

test("a station known only from a logger's file", async (t) => {
  const depot = await Depot.start(t);
  const page = await depot.open(t, "maintainer", "#/stations");
  const name = "<b>Halt</b> 1/2 & Süd?";
  const rows = [
    "time;relay;state",
    "2025-03-01 06:00:00;<i>TR;up",
    "2025-03-01 06:00:00;HR;down",
    "2025-03-01 06:00:04,5;HR;up",
    "2025-03-01 06:00:30;<i>TR;down",
  ];
  const importLog = async (text: string, outcome: RegExp): Promise<void> => {
    await page.setInputFiles("[name=file]", {
      name: "log.csv",
      mimeType: "text/csv",
      buffer: Buffer.from(`\ufeff${text}`, "utf16le"),
    });
    await press(page, "Import");
    await eventually(async () => outcome.test(await page.innerText(".import-outcome")), true);
  };
  await page.fill("[name=station]", name);
  await importLog([...rows, "soon;HR;down"].join("\r\n"), /line 6, column time/);
  await importLog(rows.join("\r\n"), /4 stored, 0 there already/);
  await importLog(rows.join("\r\n"), /0 stored, 4 there already/);
  await photograph(page, "stations");
  await page.click(".table a");
  await page.waitForSelector('.view[aria-busy="false"] .rack');
  assert.equal(await page.innerText(".view h1"), name);
  assert.equal(await page.locator(".station-panel, .rung").count(), 0);
  assert.equal(await relay(page, "<i>TR"), "<i>TR, seen down");
  await press(page, "Previous event");
  assert.deepEqual([await relay(page, "<i>TR"), await relay(page, "HR")], ["<i>TR, seen up", "HR, seen up"]);
  await press(page, "Previous event");
  assert.equal(await relay(page, "HR"), "HR, seen down");
  assert.deepEqual(await page.locator(".timing .name").allTextContents(), ["<i>TR", "HR"]);
  await photograph(page, "station-logger");
});
