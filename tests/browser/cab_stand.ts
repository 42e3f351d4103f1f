import { spawn, type ChildProcessByStdio } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import type { Readable, Writable } from "node:stream";
import type { TestContext } from "node:test";

import type { Page } from "playwright-core";

import { built, newPage, sees, type Size } from "./browser";

export const sevenInch = { width: 800, height: 480 };
export const tenInch = { width: 1280, height: 800 };

interface Target {
  cause: string;
  m: number;
  kmh?: number;
  signal?: string;
  crossing?: boolean;
}

/** How the unit differs from a healthy one that supervises a freight train at 60 km/h, with 80 permitted. */
export interface Scene {
  speed?: number;
  speed_known?: boolean;
  permitted?: number;
  mode?: string;
  shadow?: boolean;
  alert?: string;
  reason?: Target;
  countdown?: number;
  hold_epv?: boolean;
  cut_traction?: boolean;
  service_brake?: boolean;
  awaits_acknowledgement?: boolean;
  target?: Target;
  signal?: { id: string; m: number; aspect?: string; reporting?: string; kmh?: number };
  points?: { m: number; position: string; reporting?: string; facing?: boolean }[];
  crossing?: { m: number; state: string; reporting?: string; passage?: string };
  vigilance_due?: boolean;
  orders_overdue?: boolean;
  weak_brakes?: number;
  position?: string;
  gnss?: string;
  wheel?: string;
  link_up?: boolean;
  on_gsm_r?: boolean;
  recorder_fault?: boolean;
  radio_hole?: { m: number; length: number };
  epv_relay?: string;
  line_mismatch?: boolean;
  certificate_days?: number;
  waiting_revision?: number;
  train?: object;
  confirmed?: boolean;
  requests?: string[];
}

export interface Input {
  request: string;
  train: (Record<string, unknown> & { brakes: Record<string, unknown> }) | null;
}

/** The real cab server, in a process that shows whatever scene it is given. */
export class Stand {
  private constructor(
    readonly process: ChildProcessByStdio<Writable, Readable, null>,
    private readonly lines: AsyncIterator<string, unknown>,
    readonly url: string,
    readonly causes: string[],
  ) {}

  static async start(t: TestContext, port = "0"): Promise<Stand> {
    const program = built("tests/locomotive/cab/stand/cab_stand");
    const child = spawn(program, [port], { stdio: ["pipe", "pipe", "inherit"] });
    t.after(() => child.kill("SIGKILL"));
    const lines: AsyncIterator<string, unknown> = createInterface(child.stdout)[Symbol.asyncIterator]();
    const { url, causes } = JSON.parse(String((await lines.next()).value)) as Pick<Stand, "url" | "causes">;
    return new Stand(child, lines, url, causes);
  }

  show(scene: Scene | "hang"): void {
    this.process.stdin.write(`${scene === "hang" ? scene : JSON.stringify(scene)}\n`);
  }

  /** The next input that the protection cycle took. */
  async taken(): Promise<Input> {
    return JSON.parse(String((await this.lines.next()).value)) as Input;
  }

  async kill(): Promise<void> {
    this.process.kill("SIGKILL");
    await once(this.process, "exit");
  }
}

export async function openCab(
  t: TestContext,
  scene: Scene,
  { size = sevenInch, prepare }: { size?: Size; prepare?: (page: Page) => Promise<void> } = {},
): Promise<{ stand: Stand; page: Page }> {
  const stand = await Stand.start(t);
  stand.show(scene);
  const page = await newPage(t, size);
  await prepare?.(page);
  await page.goto(stand.url);
  await sees(page, { "no-data": "" });
  return { stand, page };
}

/** The ids of those elements whose text is cut off, or which reach past the screen. */
export function clipped(page: Page): Promise<string[]> {
  return page.evaluate(() =>
    [...document.querySelectorAll("#display :is(h1, h2, p, dd, li, span, b, button, label)")]
      .filter((element) => {
        const { right, bottom } = element.getBoundingClientRect();
        return element.scrollWidth > element.clientWidth + 1 || right > innerWidth || bottom > innerHeight;
      })
      .map((element) => element.id || element.textContent),
  );
}
