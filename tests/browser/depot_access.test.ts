import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:https";
import type { AddressInfo } from "node:net";
import path from "node:path";
import { test } from "node:test";

import { eventually, newPage, photograph, sees } from "./browser";
import { Depot, desktop, logIn, railward } from "./depot_gateway";

// Verifies SR-A1, SR-A2 and SR-A3.
test("a log-in leads to the page that was asked for, and lasts as long as the account", async (t) => {
  const depot = await Depot.start(t);
  const name = "<i>Ilze</i>";
  const user = (...words: string[]): string =>
    railward(["user", ...words, "--users", depot.users], depot.password);
  user("add", name, "--role", "viewer");
  const page = await newPage(t, desktop);
  await page.goto(`${depot.url}#/audit`);
  await logIn(page, name, "not the password");
  await sees(page, { "log-in-message": "The name or the password is wrong", depot: "" });
  await photograph(page, "depot-log-in");

  await logIn(page, name, depot.password);
  await sees(page, { user: `${name} viewer`, main: "Not allowed This page needs the role admin." });
  assert.equal(await page.locator("#to-audit").count(), 0);
  assert.equal(await page.evaluate(async () => (await fetch("/api/audit")).status), 403);
  assert.equal(await page.evaluate(() => document.cookie), "");

  user("role", name, "admin");
  await page.reload();
  const actions = (): Promise<string[]> => page.locator("tbody td:nth-child(4)").allInnerTexts();
  await eventually(actions, ["user.role", "session.open", "session.refuse", "user.add"]);
  await photograph(page, "depot-audit");
  await page.getByLabel("Who").fill(name);
  await page.keyboard.press("Enter");
  await eventually(actions, ["session.open"]);

  await page.click("#log-out");
  await page.reload();
  await logIn(page, name, depot.password);
  await page.click("#to-live");
  await page.waitForSelector("#live-pulse .good");
  user("remove", name);
  await sees(page, { "log-in-message": "Your session has ended. Log in again.", depot: "" });
});

// Verifies SR-A3.
test("a session ends with its time, though the page is in use", async (t) => {
  const depot = await Depot.start(t, { settings: { session_s: 2 } });
  depot.addUser("viewer");
  const page = await newPage(t, desktop);
  await page.goto(depot.url);
  await logIn(page, "viewer", depot.password);
  await sees(page, { "log-in-message": "Your session has ended. Log in again." });
});

// Verifies SR-A6.
test("a page from another port of the same host cannot use the session", async (t) => {
  const depot = await Depot.start(t);
  const page = await depot.open(t, "viewer");
  const [cert, key] = ["gw.crt", "gw.tls.key"].map((name) => readFileSync(path.join(depot.folder, name)));
  const other = createServer({ cert, key }, (_request, response) => response.end("Elsewhere"));
  await once(other.listen(0, "127.0.0.1"), "listening");
  t.after(() => {
    other.close();
    other.closeAllConnections();
  });
  const opens = (url: string): Promise<boolean> =>
    new Promise((resolve) => {
      const socket = new WebSocket(`${url.replace("https", "wss")}api/live`);
      socket.onmessage = socket.onerror = ({ type }: Event) => {
        resolve(type === "message");
      };
    });
  assert.equal(await page.evaluate(opens, depot.url), true);
  await page.goto(`https://127.0.0.1:${(other.address() as AddressInfo).port}/`);
  const refused = page.waitForEvent("console", (message) => message.text().includes("response code: 403"));
  assert.equal(await page.evaluate(opens, depot.url), false);
  await refused;
});
