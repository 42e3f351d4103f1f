// The cab page's buttons and its train data form.

import assert from "node:assert/strict";
import { test } from "node:test";

import type { Page } from "playwright-core";

import { eventually, photograph, sees } from "./browser";
import { clipped, openCab, sevenInch, tenInch } from "./cab_stand";

const standing = { speed: 0, confirmed: false, requests: ["confirm_train_data"] };

function enabledButtons(page: Page): Promise<string[]> {
  return page.locator("#buttons button:enabled").allTextContents();
}

async function enter(page: Page, values: Record<string, string>): Promise<void> {
  for (const [name, value] of Object.entries(values)) {
    const isChoice = (await page.locator(`select[name=${name}]`).count()) > 0;
    await (isChoice ? page.selectOption(`[name=${name}]`, value) : page.fill(`[name=${name}]`, value));
  }
}

// Verifies SR-C4.
test("only the open requests can be pressed, and each reaches the unit", async (t) => {
  const { stand, page } = await openCab(t, {});
  assert.deepEqual(await enabledButtons(page), []);

  stand.show({ speed: 0, mode: "shunting", requests: ["acknowledge", "end_shunting"] });
  await eventually(() => enabledButtons(page), ["End shunting", "Acknowledge"]);
  await page.click("#acknowledge");
  assert.deepEqual(await stand.taken(), { request: "acknowledge", train: null });
  await page.click("#shunting");
  assert.equal((await stand.taken()).request, "end_shunting");
});

// Verifies SR-C9.
test("shunting and passing a Stop each need a second touch", async (t) => {
  const requests = ["acknowledge", "start_shunting", "pass_stop"];
  const { stand, page } = await openCab(t, { speed: 0, requests });
  for (const [button, request] of [["#pass-stop", "pass_stop"], ["#shunting", "start_shunting"]] as const) {
    await page.click(button);
    await photograph(page, request);
    await page.click("#question-no");
    await page.click("#acknowledge");
    assert.equal((await stand.taken()).request, "acknowledge");

    await page.click(button);
    await page.click("#question-yes");
    assert.equal((await stand.taken()).request, request);
  }
});

test("unchanged train data is confirmed as it is", async (t) => {
  const { stand, page } = await openCab(t, standing);
  await page.click("#train-data");
  assert.equal(await page.inputValue("[name=wagons_t]"), "3000");
  await page.click("#train-confirm");
  assert.deepEqual(await stand.taken(), { request: "confirm_train_data", train: null });
  await sees(page, { "train-form": "" });
});

test("the driver's id goes with the train data, and a faulty one is marked", async (t) => {
  const { stand, page } = await openCab(t, standing);
  await page.click("#train-data");
  await page.fill("[name=driver]", "7".repeat(65));
  await page.click("#train-confirm");
  await page.waitForSelector("[name=driver][aria-invalid=true]");
  for (const key of "4711") {
    await page.click(`#keypad :text-is("${key}")`);
  }
  await photograph(page, "driver_id");
  await page.click("#train-confirm");
  assert.deepEqual(await stand.taken(), { request: "confirm_train_data", train: null, driver: "4711" });
});

test("the keypad replaces a value and keeps the others", async (t) => {
  const { stand, page } = await openCab(t, standing);
  await page.click("#train-data");
  await page.click("[name=wagons_t]");
  for (const key of "2459⌫0.5") {
    await page.click(`#keypad :text-is("${key}")`);
  }
  await page.click("#train-confirm");
  const { train } = await stand.taken();
  assert.deepEqual([train?.brakes.wagons_t, train?.brakes.axles, train?.length_m], [2450.5, 156, 550]);
});

function withDecimalComma(value: unknown): string {
  return String(value).replace(".", ",");
}

const models = [
  { model: "ptr", kind: "passenger_ep", shoes: "composite", locomotive_t: 120, wagons_t: 600, axles: 46,
    axle_load_t: 15, braking_ratio: 0.25, service_share: 0.7, preparation_s: 3, preparation_gradient_s: 4 },
  { model: "etcs_lambda", position: "freight_P", lambda_pct: 85, kv: 0.75, kr: 0.95, kt: 1.2,
    rotating_mass_pct: 6 },
  { model: "etcs_gamma", emergency_mps2: 1.1, service_mps2: 0.8, emergency_build_up_s: 2.5,
    service_build_up_s: 3.5, kdry: 0.9, kwet: 0.85, available_adhesion: 0.5, rotating_mass_pct: 8 },
];

for (const size of [sevenInch, tenInch]) {
  test(`every field of each brake model can be entered on a screen ${size.width} wide`, async (t) => {
    const { stand, page } = await openCab(t, standing, { size });
    for (const brakes of models) {
      const typed = Object.entries(brakes).map(([key, value]) => [key, withDecimalComma(value)] as const);
      await page.click("#train-data");
      await enter(page, { name: "<i>2041</i>", length_m: " 280 ", ...Object.fromEntries(typed) });
      await photograph(page, brakes.model);
      assert.deepEqual(await clipped(page), []);
      await page.click("#train-confirm");
      const { train } = await stand.taken();
      assert.deepEqual([train?.name, train?.length_m, train?.brakes], ["<i>2041</i>", 280, brakes]);
    }
  });
}

// Verifies SR-C5.
test("a refusal marks its field, and nothing is taken until all is right", async (t) => {
  const { stand, page } = await openCab(t, standing);
  await page.click("#train-data");
  const refusals: [Record<string, string>, string, RegExp][] = [
    [{ length_m: "0" }, "length_m", /^Length is 0, but must be from/],
    [{ length_m: "600", wagons_t: "3,000" }, "wagons_t", /^Wagons must be a number/],
    [{ wagons_t: "3000", axles: "15" }, "axles", /^Axles in all is 15, which puts 207.8 t on each.* Wagons$/],
    [{ model: "etcs_lambda" }, "lambda_pct", /^Brake percentage is missing/],
    [{ lambda_pct: "70" }, "position", /^Brake position is missing/],
  ];
  for (const [values, field, message] of refusals) {
    await enter(page, values);
    await page.click("#train-confirm");
    await eventually(() => page.getAttribute("[aria-invalid=true]", "name"), field);
    assert.match(await page.innerText("#train-refusal"), message);
    await photograph(page, `refused_${field}`);
  }
  await enter(page, { position: "freight_G" });
  await page.click("#train-confirm");
  assert.equal((await stand.taken()).train?.brakes.position, "freight_G");
});

// Verifies SR-C5.
test("the form closes when the train moves", async (t) => {
  const { stand, page } = await openCab(t, standing);
  await page.click("#train-data");
  assert.ok(await page.isVisible("#train-form"));
  stand.show({ ...standing, speed: 2 });
  await sees(page, { "train-form": "", speed: "2" });
  assert.deepEqual(await enabledButtons(page), []);
});

test("what was typed outlasts a gap in the data", async (t) => {
  const { stand, page } = await openCab(t, standing);
  await page.click("#train-data");
  await enter(page, { length_m: "612" });
  stand.show("hang");
  await sees(page, { "train-form": "" });
  stand.show(standing);
  await page.click("#train-confirm");
  assert.equal((await stand.taken()).train?.length_m, 612);
});
