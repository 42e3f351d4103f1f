// The bands of state below the speed.
import type uPlot from "uplot";

import { colour, inWords } from "../shell/parts";
import { lastThat, type Band, type Lane, type Trip } from "./trip";

export const laneHeight = 21;

export const laneTitles: Record<Lane, string> = {
  aspect: "Aspect",
  mode: "Mode",
  alert: "Warning",
  epv: "EPV",
  driver_brake: "Driver's brake",
  gnss: "GNSS",
  link: "Link",
};

const words: Partial<Record<string, string>> = {
  "": "–",
  full: "Full supervision",
  start_up: "Start-up",
  call_on: "Call-on",
  passing_stop: "Passing a Stop",
  trip: "Tripped",
  expired: "No fresh report",
  absent: "No fix",
  distrusted: "Not trusted",
};

const [calm, notable, amber, orange, red, grey] = [
  "#eef1f5",
  "#d5e5f7",
  "#fde49a",
  "#fbbf77",
  "#f59b92",
  "#c3cbd5",
];
const fills: Partial<Record<string, string>> = {
  ...Object.fromEntries(
    ["", "none", "full", "held", "released", "trusted", "up"].map((state) => [state, calm]),
  ),
  ...Object.fromEntries(["caution", "overspeed", "distrusted"].map((state) => [state, amber])),
  ...Object.fromEntries(
    ["warning", "service_brake", "found_open", "absent", "down"].map((state) => [state, orange]),
  ),
  ...Object.fromEntries(["stop", "emergency_brake", "open", "trip", "isolated"].map((state) => [state, red])),
  ...Object.fromEntries(["dark", "expired"].map((state) => [state, grey])),
  clear: "#a9e2c0",
};

export type SignalNames = (id: string) => string;

export function describeBand(band: Band | undefined, nameOf: SignalNames): string {
  const state = words[band?.state ?? ""] ?? inWords(band?.state ?? "");
  return band?.signal ? `${nameOf(band.signal)}: ${state}` : state;
}

/** Those of which the trip knows anything: the brake pipe's pressure need not be wired. */
export function lanesOf(trip: Trip): Lane[] {
  const known = (lane: Lane): boolean =>
    lane !== "driver_brake" || trip.lanes[lane].some((band) => band.state);
  return (Object.keys(laneTitles) as Lane[]).filter(known);
}

/** Fills the foot of the plotting area. `xs` gives each sample's place on the x scale. */
export function drawLanes(plot: uPlot, trip: Trip, xs: number[], nameOf: SignalNames): void {
  const { ctx, bbox } = plot;
  const dot = devicePixelRatio;
  const right = bbox.left + bbox.width;
  const xOf = (sample: number): number =>
    Math.max(bbox.left, Math.min(right, plot.valToPos(xs[sample] ?? 0, "x", true)));
  const firstShown = lastThat(xs, (x) => x < (plot.scales.x?.min ?? 0));
  const [ink, muted] = [colour("ink"), colour("muted")];
  const lanes = lanesOf(trip);
  ctx.save();
  ctx.font = `${11.5 * dot}px system-ui, sans-serif`;
  ctx.textBaseline = "middle";
  for (const [row, lane] of lanes.entries()) {
    const top = bbox.top + bbox.height - (lanes.length - row) * laneHeight * dot;
    const height = (laneHeight - 2) * dot;
    const bands = trip.lanes[lane];
    const extents = bands
      .map((band, i) => ({ band, from: xOf(band.sample), end: bands[i + 1]?.sample ?? xs.length - 1 }))
      .filter(({ from, end }) => end >= firstShown && from < right);
    ctx.textAlign = "right";
    ctx.fillStyle = muted;
    ctx.fillText(laneTitles[lane], bbox.left - 8 * dot, top + height / 2);
    ctx.textAlign = "left";
    ctx.fillStyle = calm;
    ctx.fillRect(bbox.left, top, bbox.width, height);
    for (const { band, from, end } of extents) {
      // However short, what is not calm must show.
      const width = xOf(end) - from;
      const fill = fills[band.state] ?? notable;
      if (fill !== calm) {
        ctx.fillStyle = fill;
        ctx.fillRect(from, top, Math.max(width - (width > 8 * dot ? dot : 0), 1.5 * dot), height);
      }
      const text = width > 20 * dot ? describeBand(band, nameOf) : "";
      if (text !== "" && ctx.measureText(text).width + 8 * dot < width) {
        ctx.fillStyle = fill === calm ? muted : ink;
        ctx.fillText(text, from + 4 * dot, top + height / 2 + dot / 2);
      }
    }
  }
  ctx.restore();
}
