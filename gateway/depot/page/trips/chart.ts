import type uPlot from "uplot";

import { button, colour, create } from "../shell/parts";
import { plot, timeAxis, type PlotOptions } from "../shell/plot";
import { formatTime } from "../shell/time";
import type { Screen } from "../shell/view";
import type { Cursor } from "./cursor";
import { drawLanes, laneHeight, lanesOf, type SignalNames } from "./lanes";
import { isBrake, lastThat, timeOf, type Trip, type TripEvent } from "./trip";

export type Against = "time" | "distance";

const speedHeight = 220;
/** Milliseconds, or metres. */
const narrowest: Record<Against, number> = { time: 4000, distance: 20 };

/** A falsified trip's times may go backwards, which a plot cannot show. */
function rising(values: number[]): number[] {
  let highest = -Infinity;
  return values.map((value) => (highest = Math.max(highest, value)));
}

/** Speed and permitted speed above the lanes, with a flag for each brake. */
export class Chart {
  private readonly plot: uPlot;
  private readonly xs: Record<Against, number[]>;
  private readonly needle = create("div", "trip-needle");
  private readonly flags: [TripEvent, HTMLElement][];
  private needleAt = 0;

  constructor(
    screen: Screen,
    into: HTMLElement,
    private readonly trip: Trip,
    private readonly cursor: Cursor,
    private readonly nameOf: SignalNames,
    private against: Against,
  ) {
    const { at_ms, distance_m } = trip.samples;
    this.xs = { time: rising(at_ms.map((ms) => trip.started_ms + ms)), distance: rising(distance_m) };
    this.flags = trip.events.filter(isBrake).map((event) => [event, this.flagFor(event)]);
    this.plot = plot(screen, into, this.options(), this.data());
    this.plot.over.append(this.needle, ...this.flags.map(([, flag]) => flag));
    this.listenToPointer();
    this.listenToKeys();
    cursor.follow(({ sample, isSet }) => {
      this.needleAt = sample;
      if (isSet) {
        this.reveal(sample);
      }
      this.place(this.plot);
    });
  }

  /** The same samples stay in view. */
  plotAgainst(against: Against): void {
    const [min, max] = this.range();
    const first = lastThat(this.x, (x) => x < min) + 1;
    const last = lastThat(this.x, (x) => x <= max);
    this.against = against;
    this.plot.setData(this.data(), false);
    this.show(this.x[first] ?? 0, this.x[last] ?? 0);
  }

  /** Below 1 it zooms in. What lies at `about` stays where it is. */
  zoom(factor: number, about = this.x[this.cursor.sample] ?? 0): void {
    const [min, max] = this.range();
    const fixed = about >= min && about <= max ? about : (min + max) / 2;
    this.show(fixed - (fixed - min) * factor, fixed + (max - fixed) * factor);
  }

  pan(widths: number): void {
    const [min, max] = this.range();
    this.show(min + (max - min) * widths, max + (max - min) * widths);
  }

  showSamples(first: number, last: number): void {
    this.show(this.x[first] ?? 0, this.x[last] ?? 0);
  }

  private get x(): number[] {
    return this.xs[this.against];
  }

  private range(): [number, number] {
    const { min, max } = this.plot.scales.x ?? {};
    return [min ?? this.x[0] ?? 0, max ?? this.x.at(-1) ?? 0];
  }

  private show(from: number, to: number): void {
    const [first, last] = [this.x[0] ?? 0, this.x.at(-1) ?? 0];
    const width = Math.max(Math.min(to - from, last - first), narrowest[this.against]);
    const min = Math.max(first, Math.min((from + to - width) / 2, last - width));
    this.plot.batch(() => {
      this.plot.setScale("x", { min, max: min + width });
    });
  }

  private reveal(sample: number): void {
    const [min, max] = this.range();
    const x = this.x[sample] ?? 0;
    if (x < min || x > max) {
      this.show(x - (max - min) / 2, x + (max - min) / 2);
    }
  }

  private data(): uPlot.AlignedData {
    const { speed_kmh, permitted_kmh } = this.trip.samples;
    return [this.x, speed_kmh.map((kmh) => (kmh === null ? null : Math.abs(kmh))), permitted_kmh];
  }

  // The lanes lie within the plotting area, below zero, so that pointing and zooming work there too.
  private options(): PlotOptions {
    const lanesHeight = lanesOf(this.trip).length * laneHeight + 8;
    const speeds = (_plot: uPlot, _least: number, most: number | null): [number, number] => {
      const top = Math.max(most ?? 0, 20) * 1.18;
      return [(-top * lanesHeight) / speedHeight, top];
    };
    const inKmh = (_plot: uPlot, ticks: number[]): string[] => ticks.map((kmh) => `${kmh} km/h`);
    const fromZero = (_plot: uPlot, _axis: number, _min: number, max: number, step: number): number[] =>
      Array.from({ length: Math.floor(max / step) + 1 }, (_, i) => i * step);
    return {
      height: speedHeight + lanesHeight + 38,
      padding: [6, 26, 0, 0],
      legend: { show: false },
      cursor: { x: false, y: false, points: { show: false }, drag: { x: true, y: false, dist: 6 } },
      scales: {
        x: { time: false, range: (_plot, min, max) => [min, max > min ? max : min + 1] },
        y: { range: speeds },
      },
      axes: [this.xAxis(), { size: 92, splits: fromZero, values: inKmh }],
      series: [
        {},
        { stroke: colour("series-1"), width: 2, points: { show: false } },
        { stroke: colour("quiet"), width: 1.5, dash: [6, 4], points: { show: false } },
      ],
      bands: [{ series: [1, 2], fill: "#b9241a22" }],
      hooks: {
        draw: [
          (drawn) => {
            drawLanes(drawn, this.trip, this.x, this.nameOf);
            this.place(drawn);
          },
        ],
      },
    };
  }

  private xAxis(): uPlot.Axis {
    const times = [
      0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 21_600, 86_400, 864_000,
    ];
    const distances = [1, 10, 100, 1e3, 1e4, 1e5, 1e6].flatMap((metres) => [metres, 2 * metres, 5 * metres]);
    const label = (value: number, step: number): string => {
      if (this.against === "time") {
        return formatTime(value, step < 1000 ? 1 : 0);
      }
      return `${(value / 1000).toFixed(Math.max(0, 3 - Math.floor(Math.log10(step))))} km`;
    };
    return {
      ...timeAxis,
      size: 32,
      incrs: () => (this.against === "time" ? times.map((seconds) => seconds * 1000) : distances),
      values: (_plot, ticks, _axis, _space, step) => ticks.map((value) => label(value, step)),
    };
  }

  private flagFor(event: TripEvent): HTMLElement {
    const isEmergency = event.kind === "emergency_brake";
    const explain = (): void => {
      this.cursor.set(event.sample, event);
    };
    const flag = button(
      isEmergency ? "Emergency brake" : "Service brake",
      explain,
      `trip-flag ${event.kind}`,
    );
    flag.title = "Why?";
    return flag;
  }

  private place(drawn: uPlot): void {
    const put = (element: HTMLElement, sample: number): number => {
      const left = drawn.valToPos(this.x[sample] ?? 0, "x");
      element.hidden = !(left >= -1 && left <= drawn.bbox.width / devicePixelRatio + 1);
      element.style.left = `${left}px`;
      return left;
    };
    put(this.needle, this.needleAt);
    const lefts = this.flags.map(([event, flag]) => put(flag, event.sample));
    for (const [i, [, flag]] of this.flags.entries()) {
      const room =
        Math.min(lefts[i + 1] ?? Infinity, drawn.bbox.width / devicePixelRatio + 26) - (lefts[i] ?? 0);
      flag.classList.toggle("furled", room < 125);
    }
  }

  private sampleUnder({ clientX }: MouseEvent): number {
    const at = this.plot.posToVal(clientX - this.plot.over.getBoundingClientRect().left, "x");
    const before = Math.max(
      0,
      lastThat(this.x, (x) => x <= at),
    );
    return (this.x[before + 1] ?? Infinity) - at < at - (this.x[before] ?? 0) ? before + 1 : before;
  }

  private listenToPointer(): void {
    const { over } = this.plot;
    let pressedAt = 0;
    over.addEventListener("mousedown", ({ clientX }) => (pressedAt = clientX));
    over.addEventListener("click", (event) => {
      if (!(event.target instanceof HTMLButtonElement) && Math.abs(event.clientX - pressedAt) < 6) {
        this.cursor.set(this.sampleUnder(event));
      }
    });
    over.addEventListener("mousemove", (event) => {
      this.cursor.glance(event.target instanceof HTMLButtonElement ? undefined : this.sampleUnder(event));
    });
    over.addEventListener("mouseleave", () => {
      this.cursor.glance();
    });
    over.addEventListener("wheel", (event) => {
      if (event.ctrlKey) {
        event.preventDefault();
        this.zoom(event.deltaY < 0 ? 0.8 : 1.25, this.x[this.sampleUnder(event)]);
      }
    });
  }

  private listenToKeys(): void {
    const { over } = this.plot;
    over.tabIndex = 0;
    over.role = "group";
    this.cursor.follow(({ sample, isSet }) => {
      if (isSet) {
        const time = formatTime(timeOf(this.trip, sample));
        over.ariaLabel = `Speed chart, at ${time}. Arrows move, plus and minus zoom.`;
      }
    });
    over.addEventListener("keydown", (event) => {
      const stride = event.shiftKey ? 20 : 1;
      const move = { ArrowLeft: -stride, ArrowRight: stride, Home: -Infinity, End: Infinity }[event.key];
      const factor = { "+": 0.5, "=": 0.5, "-": 2 }[event.key];
      if (event.ctrlKey || event.altKey || event.metaKey || (move ?? factor) === undefined) {
        return;
      }
      event.preventDefault();
      if (move !== undefined) {
        this.cursor.set(this.cursor.sample + move);
      } else if (factor !== undefined) {
        this.zoom(factor);
      }
    });
  }
}
