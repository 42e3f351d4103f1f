import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import path from "node:path";
import { after, type TestContext } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";

import { chromium, type Browser, type Page } from "playwright-core";

export interface Size {
  width: number;
  height: number;
}

const patienceMs = 30_000;
let browser: Promise<Browser> | undefined;

after(async () => {
  await (await browser)?.close();
});

export function built(relative: string): string {
  return path.join(process.env.RAILWARD_BUILD ?? "build", relative);
}

function launch(): Promise<Browser> {
  const onPath = (): string => execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim();
  return chromium.launch({
    executablePath: process.env.RAILWARD_CHROMIUM ?? onPath(),
    args: ["--disable-gpu", "--disable-quic", "--autoplay-policy=document-user-activation-required"],
  });
}

/** A fresh page. An exception in it, or a breach of its content policy, fails the test. */
export async function newPage(t: TestContext, viewport: Size): Promise<Page> {
  browser ??= launch();
  const page = await (await browser).newPage({ viewport, ignoreHTTPSErrors: true });
  const faults: string[] = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => {
    if (message.text().includes("Content Security Policy")) {
      faults.push(message.text());
    }
  });
  t.after(async () => {
    await page.close();
    assert.deepEqual(faults, []);
  });
  return page;
}

/** Waits until `read` gives what is expected, and fails with the difference if it never does. */
export async function eventually<T>(read: () => T | Promise<T>, expected: T): Promise<void> {
  const deadline = Date.now() + patienceMs;
  let actual = await read();
  while (!isDeepStrictEqual(actual, expected) && Date.now() < deadline) {
    await sleep(25);
    actual = await read();
  }
  assert.deepEqual(actual, expected);
}

/** Waits until the elements with these ids visibly hold these texts. What is hidden counts as "". */
export async function sees(page: Page, texts: Record<string, string>): Promise<void> {
  const visibleText = (element: Element): string => {
    const text = element instanceof HTMLElement ? element.innerText : element.textContent;
    return element.checkVisibility() ? text.replace(/\s+/g, " ") : "";
  };
  const read = async (id: string): Promise<[string, string]> => [id, await page.$eval(`#${id}`, visibleText)];
  await eventually(async () => Object.fromEntries(await Promise.all(Object.keys(texts).map(read))), texts);
}

/** Saves a picture, if RAILWARD_SCREENSHOTS names a folder. */
export async function photograph(page: Page, name: string): Promise<void> {
  const folder = process.env.RAILWARD_SCREENSHOTS;
  if (folder) {
    await page.screenshot({ path: path.join(folder, `${name}-${page.viewportSize()?.width ?? 0}.png`) });
  }
}
