import uPlot from "uplot";

import { colour } from "./parts";
import { formatDate, formatDateTime, formatTime } from "./time";
import type { Screen } from "./view";

export type PlotOptions = Omit<uPlot.Options, "width" | "height"> & { height?: number };

/** An axis in the page's style. `plot` applies it to every axis. */
function styled(axis: uPlot.Axis): uPlot.Axis {
  const rule = { stroke: colour("grid"), width: 1 };
  const font = "12px system-ui, sans-serif";
  return { stroke: colour("muted"), font, labelFont: font, grid: rule, ticks: rule, ...axis };
}

/** For an x scale of milliseconds since 1970: the 24-hour clock, or dates when the ticks are days apart. */
export const timeAxis: uPlot.Axis = {
  space: 90,
  values: (_plot, ticks, _axis, _space, step) =>
    ticks.map((ms) => (step >= 86_400_000 ? formatDate(ms) : formatTime(ms, step < 1000 ? 1 : 0))),
};

export const timeSeries: uPlot.Series = {
  label: "Time",
  value: (_plot, ms: number | null) => (ms === null ? "–" : formatDateTime(ms, 1)),
};

/**
 * A plot that keeps the width of `into`, and ends with the view. A drag zooms; a double click goes back.
 * Times are in milliseconds; for any other x, give `scales: { x: { time: false } }`.
 */
export function plot(
  screen: Screen,
  into: HTMLElement,
  options: PlotOptions,
  data: uPlot.AlignedData,
): uPlot {
  const height = options.height ?? 260;
  const axes = (options.axes ?? [options.scales?.x?.time === false ? {} : timeAxis, {}]).map(styled);
  into.classList.add("plot");
  const made = new uPlot({ ms: 1, ...options, axes, width: into.clientWidth, height }, data, into);
  const watcher = new ResizeObserver(() => {
    if (into.clientWidth > 0 && into.clientWidth !== made.width) {
      made.setSize({ width: into.clientWidth, height: made.height });
    }
  });
  watcher.observe(into);
  screen.onLeave(() => {
    watcher.disconnect();
    made.destroy();
  });
  return made;
}
