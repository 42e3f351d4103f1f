import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import path from "node:path";
import { test } from "node:test";

import { built, eventually, photograph } from "./browser";
import { Depot, scratchFolder } from "./depot_gateway";

test("a crossing's page shows its alarms, its passages and its slowing barriers", async (t) => {
  const archive = path.join(scratchFolder(), "archive.sqlite");
  execFileSync(built("tests/gateway/crossings/sample/crossing_archive"), [archive]);
  const depot = await Depot.start(t, { archive });
  const page = await depot.open(t, "viewer", "#/crossings");
  const rows = (title: string) => page.locator(`.card:has(> h2:text-is("${title}")) tbody tr`);

  await page.locator("tr", { hasText: "Needs attention" }).getByRole("link").click();
  await eventually(() => rows("Passages").count(), 50);
  assert.equal(await page.innerText(".view h1"), "Crossing <b>Mill/Road");
  assert.match(await page.innerText(".view .notice"), /slowing down: .* 7\.1 s .* 8\.9 s at its end/);
  assert.equal(await page.locator(".plot canvas").count(), 1);
  assert.match(await rows("Alarms").first().innerText(), /Open\s+Lamp\s+Not critical/);
  assert.match(await rows("Alarms").last().innerText(), /Barrier position\s+Critical/);
  await photograph(page, "depot-crossing");

  await page.getByRole("button", { name: "Show older" }).click();
  await eventually(() => rows("Passages").count(), 100);
  await page.selectOption("[name=only]", "short");
  await eventually(() => rows("Passages").count(), 1);
  assert.match(await rows("Passages").innerText(), /25\.0 s, short.*12\.0 s, slow/s);
});
