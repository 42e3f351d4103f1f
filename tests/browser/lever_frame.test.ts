import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { test } from "node:test";

import { built, eventually, newPage, photograph, sees } from "./browser";

void test("levers are pulled, refused and put back on the teaching frame", async (t) => {
  const demo = spawn(built("bin/railward"), ["demo", "frame", "--json"]);
  t.after(() => demo.kill());
  const [line] = (await once(createInterface(demo.stdout), "line")) as [string];
  const page = await newPage(t, { width: 1100, height: 760 });
  await page.goto((JSON.parse(line) as { url: string }).url);

  const green = (): Promise<string[]> =>
    page.$$eval(".lever .green", (lamps) =>
      lamps
        .filter((lamp) => getComputedStyle(lamp).boxShadow !== "none")
        .map((lamp) => lamp.closest("button")?.id ?? ""),
    );
  const work = async (...levers: number[]): Promise<void> => {
    for (const lever of levers) {
      const id = `lever-${lever}`;
      const wasGreen = (await green()).includes(id);
      await page.click(`#${id}`);
      await eventually(async () => (await green()).includes(id), !wasGreen);
    }
  };

  await page.click("#lever-1");
  await sees(page, {
    route: "No route is set",
    refusal:
      "You cannot pull lever 1 (distant): " +
      "lever 2 (home) must be reversed, and lever 3 (starter) must be reversed.",
  });
  await work(2, 3, 1);
  await sees(page, { route: "Route is clear: Straight through", refusal: "" });

  await page.click("#lever-5");
  await sees(page, { refusal: "You cannot pull lever 5 (points): lever 2 (home) must be normal." });
  await eventually(() => page.$$eval(".holds", (levers) => levers.map(({ id }) => id)), ["lever-2"]);
  await photograph(page, "lever-frame");

  await work(1, 2, 5, 6);
  await sees(page, { route: "Route is clear: Shunt into the siding" });
  await sees(page, { motors: "Lever 5: lies reversed 2 pulses" });
  await page.click("#lever-4");
  await sees(page, { refusal: "You cannot pull lever 4 (shunt out): lever 6 (shunt in) must be normal." });
  await work(6, 4);
  await sees(page, { route: "Route is clear: Shunt out of the siding" });
  await eventually(green, ["lever-3", "lever-4", "lever-5"]);

  demo.kill();
  await sees(page, { route: "The frame's program has ended, or does not answer" });
});
