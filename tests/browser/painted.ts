import type { Page } from "playwright-core";

/** Those entries of the legend whose colour is on the map's canvas. */
export function painted(page: Page, entries: string[]): Promise<string[]> {
  return page.evaluate((names) => {
    const canvas = document.querySelector<HTMLCanvasElement>("#map canvas");
    const pixels = canvas?.getContext("2d")?.getImageData(0, 0, canvas.width, canvas.height).data ?? [];
    return names.filter((name) => {
      const hex = getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
      const rgb = [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));
      return pixels.some((_, i) => i % 4 === 0 && rgb.every((level, c) => pixels[i + c] === level));
    });
  }, entries);
}
