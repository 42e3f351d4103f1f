import { create } from "../shell/parts";
import { formatDate, formatTime } from "../shell/time";
import type { Recording, Trace } from "./recording";
import { beganAt, key, type State } from "./station";
import { line, shape, words } from "./svg";

const rowHeight = 24;
const axisHeight = 22;
const mostRows = 200;
const day = 86_400_000;
const seconds = [
  0.01, 0.05, 0.1, 0.5, 1, 2, 5, 10, 30, 60, 120, 300, 600, 1800, 3600, 10_800, 21_600, 86_400,
];

export interface TimingActions {
  seek(ms: number): void;
  zoom(from: number, to: number): void;
  choose(name: string): void;
}

/** The timing diagram. A click sets the time, and a drag zooms. */
export class Timing {
  readonly element = create("div", "timing");
  private readonly cursor = line("", "cursor");
  private readonly selection = shape("rect", { class: "selection", height: "100%" });
  private scale = { left: 0, width: 1, from: 0, span: 1 };

  constructor(private readonly actions: TimingActions) {
    this.element.addEventListener("pointerdown", (down) => {
      const name = down.target instanceof SVGElement && down.target.dataset.relay;
      if (name) {
        actions.choose(name);
      } else if (down.button === 0 && down.target instanceof SVGElement) {
        this.drag(down);
      }
    });
  }

  draw(recording: Recording, names: string[], chosen: string): void {
    const rows = names.slice(0, mostRows);
    const left = Math.min(200, Math.max(60, ...rows.map((name) => 8 * name.length + 16)));
    const width = Math.max(this.element.clientWidth, 320);
    this.scale = { left, width: width - left - 8, from: recording.from, span: recording.to - recording.from };
    const height = axisHeight + Math.max(rows.length, 1) * rowHeight;
    const drawn = rows.map((name, i) =>
      this.row(recording, name, axisHeight + i * rowHeight, key(name) === key(chosen)),
    );
    const frame = { width, height, "aria-label": "Timing diagram" };
    this.element.replaceChildren(
      shape("svg", frame, ...this.ticks(height), ...drawn, this.selection, this.cursor),
    );
    if (names.length === 0) {
      this.element.append(create("p", "empty", "No relay moved in this period."));
    } else if (names.length > rows.length) {
      this.element.append(create("p", "empty", `The first ${mostRows} of ${names.length} relays are shown.`));
    }
  }

  showTime(ms: number): void {
    this.cursor.setAttribute("d", `M${this.x(ms)},${axisHeight - 4}V${axisHeight + mostRows * rowHeight}`);
  }

  private x(ms: number): number {
    const { left, width, from, span } = this.scale;
    return left + Math.round(width * Math.min(Math.max((ms - from) / span, 0), 1));
  }

  private drag(down: PointerEvent): void {
    const timeAt = ({ clientX }: PointerEvent): number => {
      const { left, width, from, span } = this.scale;
      const part = (clientX - this.element.getBoundingClientRect().left - left) / width;
      return Math.round(from + span * Math.min(Math.max(part, 0), 1));
    };
    const start = timeAt(down);
    const ended = new AbortController();
    const listen = (
      kind: "pointermove" | "pointerup" | "pointercancel",
      act: (event: PointerEvent) => void,
    ): void => {
      this.element.addEventListener(kind, act, { signal: ended.signal });
    };
    const end = (): void => {
      ended.abort();
      this.selection.setAttribute("width", "0");
    };
    this.element.setPointerCapture(down.pointerId);
    listen("pointermove", (event) => {
      this.selection.setAttribute("x", String(this.x(Math.min(start, timeAt(event)))));
      this.selection.setAttribute("width", String(Math.abs(this.x(timeAt(event)) - this.x(start))));
    });
    listen("pointercancel", end);
    listen("pointerup", (event) => {
      end();
      if (Math.abs(event.clientX - down.clientX) < 5) {
        this.actions.seek(start);
      } else {
        this.actions.zoom(Math.min(start, timeAt(event)), Math.max(start, timeAt(event)));
      }
    });
  }

  private ticks(height: number): SVGElement[] {
    const { width, from, span } = this.scale;
    const least = (span * 90) / width;
    const step =
      seconds.map((count) => count * 1000).find((ms) => ms >= least) ?? Math.ceil(least / day) * day;
    const zone = new Date(from).getTimezoneOffset() * 60_000;
    const ticks: SVGElement[] = [];
    for (let at = Math.ceil((from - zone) / step) * step + zone; at < from + span; at += step) {
      const text = step >= day ? formatDate(at) : formatTime(at, step < 1000 ? 2 : 0);
      const fits = this.x(at) < this.x(Infinity) - 30;
      ticks.push(
        line(`M${this.x(at)},${axisHeight - 4}V${height}`, "tick"),
        words(this.x(at), 13, fits ? text : "", "time"),
      );
    }
    return ticks;
  }

  private row(recording: Recording, name: string, top: number, isChosen: boolean): SVGElement {
    const label = words(this.scale.left - 8, top + 17, name, isChosen ? "name chosen" : "name");
    label.dataset.relay = name;
    const row = shape("g", { "data-row": name }, label);
    for (const alarm of recording.alarms.filter(({ subject }) => key(subject) === key(name))) {
      const [x, end] = [this.x(beganAt(alarm)), this.x(alarm.cleared_ms ?? Infinity)];
      const band = { x, y: top + 1, width: Math.max(end - x, 2), height: rowHeight - 1, class: "alarm" };
      row.append(shape("rect", band, shape("title", {}, alarm.sentence)));
    }
    for (const witness of ["seen", "expected"] as const) {
      const trace = recording.trace(name, witness);
      row.append(...(trace ? this.wave(trace, top) : []));
    }
    return row;
  }

  private wave({ witness, before, at_ms: times, states }: Trace, top: number): SVGElement[] {
    const [high, low] = [top + 6, top + rowHeight - 4];
    const level: Record<State, number> = { up: high, down: low, unknown: (high + low) / 2 };
    const paths = { up: "", unknown: "", outline: `M${this.scale.left},${level[before]}` };
    let [x, state, changesHere] = [this.scale.left, before, 0];
    const holdUntil = (next: number): void => {
      // Several changes within one pixel must still show.
      paths.outline += `${changesHere > 1 ? `V${high}V${low}` : ""}V${level[state]}`;
      paths.outline += state === "unknown" ? `M${next},${level.unknown}` : `H${next}`;
      if (state !== "down") {
        paths[state] += `M${x},${low}V${high}H${next}V${low}Z`;
      }
      [x, changesHere] = [next, 0];
    };
    for (const [i, ms] of times.entries()) {
      if (this.x(ms) > x) {
        holdUntil(this.x(ms));
      }
      changesHere += states[i] === state || state === "unknown" ? 0 : 1;
      state = states[i] ?? "unknown";
    }
    holdUntil(this.x(Infinity));
    const fills = witness === "seen" ? [line(paths.up, "held"), line(paths.unknown, "doubtful")] : [];
    return [...fills, line(paths.outline, `wave ${witness}`)];
  }
}
