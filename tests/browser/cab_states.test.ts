// What the cab page shows in each state of the unit.

import assert from "node:assert/strict";
import { test } from "node:test";

import { eventually, photograph, sees } from "./browser";
import { clipped, openCab, sevenInch, tenInch, type Scene } from "./cab_stand";

const red = { cause: "signal_at_stop", signal: "N", m: 842 };
const approach = {
  signal: { id: "N", m: 849.9, aspect: "stop" },
  target: red,
  points: [
    { m: 968, position: "left" },
    { m: 1043, position: "right" },
  ],
};
const failed = { cause: "crossing_failed", crossing: true, m: 905 };
const standing = { speed: 0, permitted: 0, signal: { id: "N", m: 96.7 }, target: { ...red, m: 91 } };

const states: Record<string, [Scene, Record<string, string>]> = {
  clear: [
    { speed: 71.6, signal: { id: "P2", m: 1503, aspect: "clear" } },
    { speed: "72", permitted: "80", headline: "Supervised", "signal-name": "P2", "signal-aspect": "Clear",
      "signal-distance": "1500 m", "target-cause": "None", brake: "Released", countdown: "", notices: "" },
  ],
  caution: [
    { speed: 52, permitted: 67.9, signal: { id: "N", m: 640, aspect: "caution", kmh: 40 },
      target: { cause: "signal_speed", signal: "N", m: 633, kmh: 40 }, points: approach.points },
    { permitted: "67", "signal-aspect": "Caution", "signal-advice": "Pass at 40 km/h at most",
      "target-speed": "40", "target-distance": "630 m",
      points: "Points 1 Left 960 m Points 3 Right 1040 m" },
  ],
  overspeed: [
    { speed: 83, alert: "overspeed", reason: { cause: "line_speed", m: 0, kmh: 80 } },
    { headline: "Too fast", detail: "Line speed limit", "signal-aspect": "None in range" },
  ],
  warning: [
    { ...approach, permitted: 54, alert: "warning", reason: red, countdown: 7.9 },
    { headline: "BRAKE NOW", detail: "Signal N at Stop", countdown: "7 s", "signal-aspect": "Stop",
      "signal-distance": "840 m", "target-speed": "0" },
  ],
  service_brake: [
    { ...approach, permitted: 50, alert: "service_brake", reason: red, countdown: 10, service_brake: true },
    { headline: "SERVICE BRAKE", brake: "Service", countdown: "10 s" },
  ],
  emergency_brake: [
    { ...approach, speed: 48, permitted: 31, alert: "emergency_brake", reason: red, hold_epv: false },
    { headline: "EMERGENCY BRAKE", outlook: "Held until the train stands", brake: "Emergency",
      countdown: "" },
  ],
  stopped: [
    { ...standing, alert: "emergency_brake", reason: red, hold_epv: false, awaits_acknowledgement: true,
      requests: ["acknowledge"] },
    { speed: "0", outlook: "Acknowledge to release", "signal-distance": "96 m" },
  ],
  expired: [
    { speed: 38, permitted: 40, link_up: false, orders_overdue: true,
      signal: { id: "P2", m: 1210, aspect: "clear", reporting: "expired" },
      target: { cause: "signal_expired", signal: "P2", m: 1204 },
      points: [{ m: 1300, position: "left", reporting: "expired" }] },
    { "signal-aspect": "No report", "signal-advice": "Counts as Stop", link: "Down",
      notices: "Orders overdue", points: "Points 1 No report 1300 m" },
  ],
  unsupervised: [
    { signal: { id: "17", m: 2350, reporting: "unsupervised" },
      points: [{ m: 150, position: "left", reporting: "unsupervised", facing: false }] },
    { "signal-name": "17", "signal-aspect": "Unsupervised", "signal-advice": "Look out and obey it yourself",
      points: "Points 1 Look out 150 m" },
  ],
  degraded: [
    { speed: 31, permitted: 36, position: "ambiguous", gnss: "distrusted", wheel: "slipping",
      weak_brakes: 0.72, recorder_fault: true, cut_traction: true,
      signal: { id: "N", m: 480, aspect: "dark" }, target: { cause: "point_not_set", m: 310 },
      points: [{ m: 320, position: "no_end_position" }, { m: 390, position: "trailed", facing: false },
        { m: 455, position: "right", facing: false }, { m: 12_400, position: "left" }] },
    { "signal-aspect": "Dark", position: "Track unsure", gnss: "Doubted", wheel: "Slipping",
      recorder: "Fault", brake: "Power cut", notices: "Weak brakes 72 %",
      points: "Points 1 Not set 320 m Points 3 Trailed 390 m Points 5 Right 450 m <b>7</b> Left 12 km" },
  ],
  crossing_working: [
    { crossing: { m: 1420, state: "open" }, points: approach.points },
    { headline: "Supervised", "target-cause": "None",
      points: "Points 1 Left 960 m Points 3 Right 1040 m Mill Lane Working 1420 m" },
  ],
  crossing_failed: [
    { speed: 44, permitted: 47, crossing: { m: 913, state: "failed", passage: "stop" }, target: failed,
      points: [...approach.points, { m: 1100, position: "left" }, { m: 1200, position: "left" }] },
    { headline: "Stop before the crossing", detail: "Crossing Mill Lane has failed", "target-speed": "0",
      points: "Mill Lane Failed 910 m Points 1 Left 960 m Points 3 Right 1040 m Points 5 Left 1100 m" },
  ],
  crossing_behind_signal: [
    { ...approach, permitted: 61, points: [], crossing: { m: 1420, state: "out_of_use", passage: "stop" } },
    { headline: "Supervised", "target-cause": "Signal N at Stop", points: "Mill Lane Not in use 1420 m" },
  ],
  crossing_expired: [
    { crossing: { m: 2913, state: "closed", reporting: "expired", passage: "stop" }, link_up: false,
      target: { ...failed, cause: "crossing_unknown", m: 2905 } },
    { detail: "No report from crossing Mill Lane", points: "Mill Lane No report 2910 m" },
  ],
  crossing_caution: [
    { speed: 12, permitted: 20, crossing: { m: 31, state: "open", passage: "caution" } },
    { headline: "Crossing not protected", points: "Mill Lane Open 31 m",
      detail: "Look out for road traffic. 20 km/h at most until you are over" },
  ],
  start_up: [
    { speed: 0, speed_known: false, permitted: 40, mode: "start_up", position: "unknown", gnss: "absent",
      wheel: "dead", confirmed: false, requests: ["confirm_train_data", "start_shunting"] },
    { speed: "?", headline: "Confirm the train data", mode: "Start-up", position: "Unknown", gnss: "No fix",
      wheel: "Failed", "signal-aspect": "Not known", points: "Points not known" },
  ],
  lost: [
    { speed: 35, permitted: 40, mode: "start_up", position: "unknown", gnss: "absent" },
    { headline: "Position unknown", detail: "Drive on sight, on your own responsibility" },
  ],
  shunting: [
    { speed: -12, permitted: 25, mode: "shunting" },
    { speed: "12", "speed-unit": "backwards", headline: "Shunting", shunting: "End shunting" },
  ],
  call_on: [
    { speed: 17, permitted: 20, mode: "call_on", signal: { id: "N", m: 35, aspect: "call_on" } },
    { mode: "Call-on", "signal-aspect": "Call-on" },
  ],
  passing_stop: [{ ...standing, permitted: 20, mode: "passing_stop" }, { mode: "Passing Stop" }],
  trip: [
    { speed: 9, permitted: 0, mode: "trip", alert: "emergency_brake", hold_epv: false,
      reason: { cause: "passed_stop", signal: "N", m: -4 } },
    { mode: "Tripped", detail: "Passed signal N at Stop" },
  ],
  recovery: [{ speed: 0, permitted: 20, mode: "recovery" }, { headline: "Recovery" }],
  isolated: [
    { mode: "isolated", target: red, hold_epv: false },
    { headline: "Isolated", permitted: "–", brake: "Bypassed", "target-cause": "None" },
  ],
  vigilance: [
    { vigilance_due: true, requests: ["acknowledge"] },
    { headline: "Vigilance check", detail: "Press Acknowledge" },
  ],
  vigilance_warning: [
    { vigilance_due: true, alert: "warning", reason: { cause: "vigilance", m: 0 }, countdown: 10 },
    { headline: "ACKNOWLEDGE NOW", vigilance: "Vigilance check" },
  ],
  radio_hole_ahead: [
    { radio_hole: { m: 1460, length: 800 }, on_gsm_r: true, signal: { id: "P2", m: 1903, aspect: "clear" } },
    { headline: "Radio hole in 1460 m", detail: "Signals may count as Stop for 800 m · Oak cutting",
      notices: "Radio hole 1460 m", link: "GSM-R" },
  ],
  radio_hole_inside: [
    { radio_hole: { m: 0, length: 310 }, on_gsm_r: true, link_up: false },
    { headline: "In a radio hole", detail: "Signals may count as Stop for 310 m more · Oak cutting",
      notices: "In radio hole", link: "Down" },
  ],
  radio_hole_on_sight: [
    { speed: 17, permitted: 20, mode: "call_on", radio_hole: { m: 90, length: 800 } },
    { headline: "Call-on", notices: "Radio hole 90 m" },
  ],
  line_mismatch: [
    { line_mismatch: true, waiting_revision: 8, radio_hole: { m: 1460, length: 800 },
      signal: { id: "P2", m: 1210, reporting: "expired" },
      target: { cause: "signal_expired", signal: "P2", m: 1204 } },
    { headline: "Line data differs from the trackside's",
      notices: "Line data differs Radio hole 1460 m New line data" },
  ],
  new_line_data: [
    { ...standing, waiting_revision: 8, certificate_days: 12 },
    { headline: "Supervised", detail: "Line data 8 is ready: set the reverser to neutral to take it up",
      notices: "New line data Certificate: 12 days" },
  ],
  certificate_expired: [
    { certificate_days: -1, link_up: false },
    { headline: "Supervised", notices: "Certificate expired" },
  ],
  epv_unproven: [{ epv_relay: "unproven" }, { headline: "Supervised", notices: "Valve not tested" }],
  epv_unproven_in_shadow: [{ epv_relay: "unproven", shadow: true }, { notices: "Shadow mode" }],
  epv_testing: [
    { ...standing, epv_relay: "testing", hold_epv: false, confirmed: false },
    { headline: "Testing the brake valve", detail: "Keep the train standing", brake: "Testing" },
  ],
  epv_open: [
    { ...standing, epv_relay: "open", alert: "emergency_brake", reason: { cause: "epv_unproven", m: 0 },
      hold_epv: false, awaits_acknowledgement: true, requests: ["acknowledge"] },
    { detail: "Valve relay does not pick up: try again, or isolate", notices: "Valve relay open" },
  ],
  epv_welded: [
    { ...approach, speed: 48, permitted: 31, alert: "emergency_brake", reason: red, hold_epv: false,
      epv_relay: "welded" },
    { headline: "BRAKE BY HAND AND STOP", detail: "The unit cannot brake: its valve relay is welded",
      outlook: "", brake: "Failed", notices: "Valve relay welded" },
  ],
  epv_welded_standing: [
    { ...standing, alert: "emergency_brake", reason: red, hold_epv: false, epv_relay: "welded" },
    { headline: "THE UNIT CANNOT BRAKE" },
  ],
  all_at_once: [
    { ...approach, permitted: 54, alert: "warning", reason: red, countdown: 7.9, epv_relay: "unproven",
      weak_brakes: 0.8, orders_overdue: true, line_mismatch: true, radio_hole: { m: 0, length: 310 },
      waiting_revision: 8, certificate_days: 0 },
    { headline: "BRAKE NOW", notices: "Valve not tested Weak brakes 80 % Orders overdue Line data differs" },
  ],
  shadow: [
    { ...approach, permitted: 41, shadow: true, alert: "emergency_brake", reason: red, vigilance_due: true,
      orders_overdue: true, weak_brakes: 0.8 },
    { headline: "Shadow: would brake", brake: "Released", shadow: "Shadow mode", outlook: "" },
  ],
};

for (const size of [sevenInch, tenInch]) {
  // Verifies SR-C3, SR-C7, SR-K10 and SR-N12.
  test(`each state is put into words that fit a screen ${size.width} wide`, async (t) => {
    const { stand, page } = await openCab(t, {}, { size });
    await page.click("#banner");
    for (const [name, [scene, texts]] of Object.entries(states)) {
      stand.show(scene);
      await sees(page, texts);
      await photograph(page, name);
      assert.deepEqual(await clipped(page), [], name);
    }
  });
}

// Verifies SR-C7.
test("each cause has words of its own, and they fit", async (t) => {
  const { stand, page } = await openCab(t, {});
  const seen = new Set<string>();
  for (const [i, cause] of stand.causes.entries()) {
    const target = { cause, signal: "P2", m: 100 + i };
    stand.show({ alert: "warning", countdown: 10, reason: target, target });
    await sees(page, { "target-distance": `${target.m} m` });
    const words = (await page.textContent("#detail")) ?? "";
    assert.match(words, /^[A-Z][^_@]+$/, `${cause} needs words in locomotive/cab/page/words.ts`);
    assert.deepEqual(await clipped(page), [], cause);
    seen.add(words);
  }
  assert.ok(seen.size > 20);
  assert.equal(seen.size, stand.causes.length);
});

// Verifies SR-C3.
test("each state of a signal has a shape of its own", async (t) => {
  const { stand, page } = await openCab(t, {});
  const signals = [
    ...["stop", "dark", "call_on", "caution", "clear"].map((aspect) => ({ aspect })),
    ...["expired", "unsupervised"].map((reporting) => ({ reporting })),
  ];
  const shapes = new Set<string>();
  for (const [m, signal] of signals.entries()) {
    stand.show({ signal: { id: "N", m, ...signal } });
    await sees(page, { "signal-distance": `${m} m` });
    const symbol = (await page.getAttribute("#signal-symbol", "href")) ?? "";
    const serialise = (parts: Element[]): string[] =>
      parts.map((part) => new XMLSerializer().serializeToString(part));
    shapes.add((await page.$$eval(`${symbol} > *`, serialise)).join());
  }
  assert.equal(shapes.size, signals.length);
});

test("the needle and the permitted mark point at their numerals", async (t) => {
  const { page } = await openCab(t, { speed: 20, permitted: 80 });
  const bearings = (): number[] => {
    const centreOf = (element?: Element | null): [number, number] => {
      const box = element?.getBoundingClientRect() ?? new DOMRect();
      return [box.x + box.width / 2, box.y + box.height / 2];
    };
    const [hubX, hubY] = centreOf(document.querySelector("#dial-hub"));
    const numerals = [...document.querySelectorAll("#dial-numerals text")];
    const marks = ["#dial-needle", "#dial-hook"].map((id) => document.querySelector(id));
    return [...marks, ...["20", "80"].map((kmh) => numerals.find((text) => text.textContent === kmh))]
      .map(centreOf)
      .map(([x, y]) => (Math.atan2(x - hubX, hubY - y) * 180) / Math.PI);
  };
  await eventually(async () => {
    const [needle = NaN, hook = NaN, twenty = NaN, eighty = NaN] = await page.evaluate(bearings);
    return Math.abs(needle - twenty) < 2 && Math.abs(hook - eighty) < 2 && eighty - twenty > 90;
  }, true);
});

test("names stay text, and a long one displaces nothing", async (t) => {
  const name = '<img src=x> $& "Ziemeļblāzma" entry signal';
  const target = { ...red, signal: "666" };
  const signal = { id: "666", m: 850 };
  const { page } = await openCab(t, { signal, target, alert: "warning", reason: target });
  await sees(page, { "signal-name": name, detail: `Signal ${name} at Stop`, "signal-distance": "850 m" });
  await photograph(page, "long_name");
  assert.equal(await page.locator("img").count(), 0);
  assert.ok(!(await clipped(page)).includes("signal-distance"));
});
