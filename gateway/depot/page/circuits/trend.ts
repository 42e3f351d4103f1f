import type uPlot from "uplot";

import { colour } from "../shell/parts";
import { plot, timeAxis, timeSeries } from "../shell/plot";
import { formatDate } from "../shell/time";
import type { Screen } from "../shell/view";
import { figure, type Criteria, type Passage } from "./data";

export function median(values: number[]): number | null {
  return [...values].sort((a, b) => a - b)[Math.floor(values.length / 2)] ?? null;
}

export function residuals(passages: Passage[]): number[] {
  return passages.flatMap(({ residualMv }) => residualMv ?? []);
}

/** Each day's median, at the middle passage of that day, if it has three or more. */
function dailyMedians(passages: Passage[]): (number | null)[] {
  const days = passages.map(({ atMs }) => formatDate(atMs));
  const medians = passages.map((): number | null => null);
  for (let first = 0, end = 1; first < days.length; ++end) {
    if (days[end] !== days[first]) {
      const ofDay = residuals(passages.slice(first, end));
      medians[Math.floor((first + end - 1) / 2)] = ofDay.length >= 3 ? median(ofDay) : null;
      first = end;
    }
  }
  return medians;
}

/** Dashed lines across a plot at the levels that the criteria set. */
export function drawLimits(chart: uPlot, criteria: Criteria | null): void {
  const { ctx, bbox } = chart;
  const limits: [string, number | undefined, number][] = [
    ["Poor shunt above", criteria?.poor_shunt_mv, -5],
    ["Occupied below", criteria?.occupied_below_mv, 13],
    ["Clear above", criteria?.clear_above_mv, -5],
  ];
  ctx.save();
  ctx.font = `${12 * devicePixelRatio}px system-ui, sans-serif`;
  ctx.textAlign = "left";
  ctx.textBaseline = "alphabetic";
  ctx.fillStyle = ctx.strokeStyle = colour("muted");
  ctx.lineWidth = devicePixelRatio;
  ctx.setLineDash([4, 5]);
  for (const [label, mv, drop] of limits) {
    if (mv !== undefined) {
      const y = Math.round(chart.valToPos(mv, "y", true)) + 0.5;
      ctx.stroke(new Path2D(`M${bbox.left} ${y}h${bbox.width}`));
      ctx.fillText(`${label} ${mv} mV`, bbox.left + 6, y + drop * devicePixelRatio);
    }
  }
  ctx.restore();
}

export function levelRange(criteria: Criteria | null): uPlot.Scale {
  return {
    range: (_chart, _least, most: number | null) => [
      0,
      1.1 * Math.max(most ?? 0, criteria?.clear_above_mv ?? 220),
    ],
  };
}

export function plotTrend(
  screen: Screen,
  into: HTMLElement,
  passages: Passage[],
  criteria: Criteria | null,
): void {
  const value = (_chart: uPlot, mv: number | null): string => figure(mv, "mV");
  const dots = (label: string, tone: string, size: number): uPlot.Series => {
    const stroke = colour(tone);
    return {
      label,
      value,
      stroke,
      fill: stroke,
      paths: () => null,
      points: { show: true, size, width: 0, fill: stroke },
    };
  };
  const only = (wanted: (passage: Passage) => boolean): (number | null)[] =>
    passages.map((passage) => (wanted(passage) ? passage.residualMv : null));
  const size = passages.length > 2000 ? 3 : 5;
  const series = [
    timeSeries,
    dots("Good shunt", "series-1", size),
    dots("Poor shunt", "series-5", size + 1),
    dots("Lost by the relay", "bad", 9),
    {
      label: "Median of the day",
      value,
      stroke: colour("ink"),
      width: 1.5,
      spanGaps: true,
      points: { show: false },
    },
    { ...dots("Empty section", "track", size), show: false },
  ];
  const draw = (chart: uPlot): void => {
    drawLimits(chart, criteria);
  };
  const axes = [timeAxis, { label: "mV RMS" }];
  plot(
    screen,
    into,
    { height: 340, series, axes, scales: { y: levelRange(criteria) }, hooks: { draw: [draw] } },
    [
      passages.map(({ atMs }) => atMs),
      only(({ isPoor, isLost }) => !isPoor && !isLost),
      only(({ isPoor, isLost }) => isPoor && !isLost),
      only(({ isLost }) => isLost),
      dailyMedians(passages),
      passages.map(({ emptyMv }) => emptyMv),
    ],
  );
}
