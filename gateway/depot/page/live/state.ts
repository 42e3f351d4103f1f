// What /api/live says, and the words for it.
import type { Position } from "../shell/line_map";
import type { Tone } from "../shell/parts";

export interface Unit {
  id: string;
  role: "trackside" | "train" | "dispatcher";
  connected: boolean;
  age_ms: number | null;
  stale: boolean;
  signature: keyof typeof signatures | null;
  line: string | null;
}

export interface Part {
  track: string;
  from_m: number;
  to_m: number;
}

export interface Item {
  id: string;
  unit: string;
  stale: boolean;
}

export interface Signal extends Item {
  state: keyof typeof aspects | null;
  speed_kmh: number | null;
}

export interface Point extends Item {
  state: keyof typeof positions | null;
  leg?: Part;
}

export interface Crossing extends Item {
  state: keyof typeof crossingStates | null;
  at: Position;
}

export interface Train extends Item {
  speed_kmh: number;
  occupies: Part[];
}

export interface Order extends Omit<Item, "id"> {
  id: number;
  kind: "remote_stop" | "work_zone" | "speed_limit" | "train_removed";
  speed_kmh: number | null;
  train: string | null;
  reason: string;
  zone: Part[];
}

export interface LineState {
  id: string;
  signals: Signal[];
  points: Point[];
  crossings: Crossing[];
  trains: Train[];
  orders: Order[];
}

export interface Picture {
  at_ms: number;
  archive_failing: boolean;
  units: Unit[];
  lines: LineState[];
}

export type Words = readonly [text: string, tone: Tone];

export const aspects = {
  stop: ["Stop", "bad"],
  dark: ["Dark", "bad"],
  call_on: ["Call-on", "info"],
  caution: ["Caution", "warning"],
  clear: ["Clear", "good"],
} as const;

export const positions = {
  no_end_position: ["No end position", "bad"],
  trailed: ["Trailed", "bad"],
  left: ["Left", "info"],
  right: ["Right", "info"],
} as const;

export const crossingStates = {
  unknown: ["Unknown", "bad"],
  failed: ["Failed", "bad"],
  out_of_use: ["Out of use", "bad"],
  open: ["Open", "info"],
  closing: ["Closing", "warning"],
  closed: ["Closed", "good"],
} as const;

export const signatures = {
  valid: ["Valid", "good"],
  invalid: ["Invalid", "bad"],
  malformed: ["Malformed", "bad"],
  no_key: ["No key listed", "warning"],
  unknown_line: ["Other line data", "warning"],
} as const;

export function aspectWords({ state, speed_kmh }: Signal): Words | null {
  if (state === null) {
    return null;
  }
  const [text, tone] = aspects[state];
  return [speed_kmh === null ? text : `${text}, ${speed_kmh} km/h`, tone];
}

/** What is stale loses its colour, and says so. */
export function reported(words: Words | null, stale: boolean): Words {
  if (words === null) {
    return ["No report", "quiet"];
  }
  return stale ? [`Stale, was ${words[0].toLowerCase()}`, "quiet"] : words;
}

export function orderText({ kind, speed_kmh, train, zone }: Order): string {
  switch (kind) {
    case "speed_limit":
      return `Limit ${speed_kmh ?? 0} km/h`;
    case "work_zone":
      return speed_kmh === null ? "Work zone, closed" : `Work zone, ${speed_kmh} km/h`;
    case "remote_stop":
      return `Stop ${train ?? (zone.length > 0 ? "trains in the zone" : "all trains")}`;
    case "train_removed":
      return `${train ?? ""} removed`;
  }
}

export function partText({ track, from_m, to_m }: Part): string {
  return `${track} ${Math.round(from_m)}–${Math.round(to_m)} m`;
}

/** The same picture once the gateway is no longer heard, so that nothing in it can be trusted. */
export function outdated(picture: Picture, byMs: number): Picture {
  const stale = <T>(items: T[]): T[] => items.map((item) => ({ ...item, stale: true }));
  return {
    ...picture,
    units: stale(picture.units).map((unit) => ({
      ...unit,
      age_ms: unit.age_ms === null ? null : unit.age_ms + byMs,
    })),
    lines: picture.lines.map(({ id, signals, points, crossings, trains, orders }) => ({
      id,
      signals: stale(signals),
      points: stale(points),
      crossings: stale(crossings),
      trains: stale(trains),
      orders: stale(orders),
    })),
  };
}
