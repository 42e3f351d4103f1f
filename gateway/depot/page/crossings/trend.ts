import type uPlot from "uplot";

import { card, colour, create } from "../shell/parts";
import { plot, timeAxis, timeSeries } from "../shell/plot";
import type { Screen } from "../shell/view";

export interface Point {
  at_ms: number;
  passages: number;
  mean_lowering_ms: number | null;
  slowest_lowering_ms: number | null;
  slowest_exit_lowering_ms: number | null;
  slowest_rising_ms: number | null;
}

/** The rules' limits. */
export const loweringLimitMs = 10_000;
export const exitLoweringLimitMs = 8000;
const worthTellingMs = 500;

export function seconds(ms: number | null): string {
  return ms === null ? "–" : `${(ms / 1000).toFixed(1)} s`;
}

/** Compares the first tenth of the period with the last. */
function verdict(points: Point[]): HTMLElement[] {
  const means = points.flatMap((point) => point.mean_lowering_ms ?? []);
  const count = Math.floor(means.length / 10);
  if (count === 0) {
    return [];
  }
  const mean = (values: number[]): number => values.reduce((sum, value) => sum + value) / values.length;
  const [early, late] = [mean(means.slice(0, count)), mean(means.slice(-count))];
  const figures = `${seconds(early)} at the start of this period, and ${seconds(late)} at its end.`;
  return [
    late - early >= worthTellingMs
      ? create("p", "notice warning", `The barriers are slowing down: lowering took ${figures}`)
      : create("p", "muted", `Lowering took ${figures}`),
  ];
}

export function showTrend(screen: Screen, points: Point[]): void {
  const canvas = create("div", "");
  const section = card("Barrier travel time", ...verdict(points), canvas);
  screen.root.append(section);
  const lines = (
    [
      ["Lowering, mean", "mean_lowering_ms", "series-1"],
      ["Lowering, slowest", "slowest_lowering_ms", "series-2"],
      ["Exit side, slowest", "slowest_exit_lowering_ms", "series-4"],
      ["Rising, slowest", "slowest_rising_ms", "series-3"],
    ] as const
  ).filter(([, member]) => points.some((point) => point[member] !== null));
  if (lines.length === 0) {
    section.append(create("p", "empty", "No barrier has been timed in this period."));
    return;
  }
  const value = (_plot: uPlot, ms: number | null): string => seconds(ms);
  const style = { width: 1.5, spanGaps: true, value };
  const series = lines.map(([label, , tone]) => ({ ...style, label, stroke: colour(tone) }));
  const dashed = { ...style, dash: [6, 4], points: { show: false } };
  const limit = { ...dashed, label: "Limit for lowering", stroke: colour("bad") };
  plot(
    screen,
    canvas,
    {
      series: [timeSeries, ...series, limit],
      axes: [timeAxis, { values: (_plot, ticks) => ticks.map(seconds), size: 56 }],
    },
    [
      points.map((point) => point.at_ms),
      ...lines.map(([, member]) => points.map((point) => point[member])),
      points.map(() => loweringLimitMs),
    ],
  );
}
