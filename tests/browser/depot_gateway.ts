import { execFileSync, spawn, type ChildProcess } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { createInterface } from "node:readline";
import type { TestContext } from "node:test";

import type { Page } from "playwright-core";

import { built, newPage, type Size } from "./browser";

export const desktop = { width: 1440, height: 900 };

export interface DepotOptions {
  /** It is used in place. By default there is a new one. */
  archive?: string;
  lines?: string[];
  /** More members of the settings' `depot`. */
  settings?: object;
}

export function railward(args: string[], input = ""): string {
  return execFileSync(built("bin/railward"), args, { input, encoding: "utf8" });
}

/** A new folder, which goes when the test program ends. */
export function scratchFolder(): string {
  const folder = mkdtempSync(path.join(tmpdir(), "railward-test-"));
  process.once("exit", () => {
    rmSync(folder, { recursive: true, force: true });
  });
  return folder;
}

/** Fills in the log-in form that the page shows. */
export async function logIn(page: Page, name: string, password: string): Promise<void> {
  await page.fill("#log-in-name", name);
  await page.fill("#log-in-password", password);
  await page.press("#log-in-password", "Enter");
}

/**
 * A real gateway with its depot, until the test ends:
 *
 *     const depot = await Depot.start(t, { archive, lines: [line] });
 *     const page = await depot.open(t, "reviewer", "#/trips");
 */
export class Depot {
  readonly password = randomUUID();
  readonly users: string;
  /** Ends in a slash. */
  url = "";
  /** Where units connect, with certificates from the authority in `folder`. */
  linkPort = 0;
  private readonly added = new Set<string>();
  private gateway: ChildProcess | undefined;

  private constructor(
    readonly folder: string,
    private readonly options: DepotOptions,
  ) {
    this.users = path.join(folder, "users.sqlite");
  }

  static async start(t: TestContext, options: DepotOptions = {}): Promise<Depot> {
    const depot = new Depot(scratchFolder(), options);
    const { folder } = depot;
    railward(["keys", "authority", folder]);
    const gateway = ["gw", "--role=gateway", "--host=127.0.0.1"];
    railward(["keys", "issue", ...gateway, "--authority", folder, "-o", folder]);
    t.after(() => depot.stop());
    await depot.run();
    return depot;
  }

  /** After `stop`, it comes back on the same ports. */
  async run(): Promise<void> {
    const { archive = path.join(this.folder, "archive.sqlite"), lines = [], settings } = this.options;
    const file = path.join(this.folder, "gateway.json");
    const credentials = { authority: "authority.crt", certificate: "gw.crt", key: "gw.tls.key" };
    const listen = { port: this.linkPort, ...credentials };
    const port = this.url === "" ? 0 : Number(new URL(this.url).port);
    const depot = { port, users: this.users, ...settings };
    writeFileSync(file, JSON.stringify({ listen, archive, lines, depot }));
    const gateway = spawn(built("bin/railward-gateway"), [file], { stdio: ["ignore", "pipe", "inherit"] });
    this.gateway = gateway;
    for await (const line of createInterface(gateway.stdout)) {
      const [label, value = ""] = line.split(": ");
      if (label === "listening") {
        this.linkPort = Number(value.split(":").at(-1));
      } else if (label === "depot") {
        this.url = value;
        return;
      }
    }
    throw new Error("the gateway did not start");
  }

  signal(name: NodeJS.Signals): void {
    this.gateway?.kill(name);
  }

  async stop(): Promise<void> {
    if (this.gateway?.exitCode === null && this.gateway.signalCode === null) {
      this.signal("SIGCONT");
      this.signal("SIGTERM");
      await once(this.gateway, "exit");
    }
  }

  /** The user is called after the role. */
  addUser(role: string): void {
    if (!this.added.has(role)) {
      this.added.add(role);
      railward(["user", "add", role, "--role", role, "--users", this.users], this.password);
    }
  }

  /** A page on which a user of that role has logged in, and the view has been shown. */
  async open(t: TestContext, role: string, view = "", size: Size = desktop): Promise<Page> {
    this.addUser(role);
    const page = await newPage(t, size);
    await page.goto(this.url + view);
    await logIn(page, role, this.password);
    await page.waitForSelector('.view[aria-busy="false"]');
    return page;
  }
}
