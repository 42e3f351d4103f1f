// What the unit's states are called in the cab.

import type {
  Aspect, CrossingAhead, CrossingState, Mode, PointPosition, Reporting, Target,
} from "./messages";

interface Words {
  name: string;
  advice: string;
}

/** `@` stands for the name of the signal, point, crossing or train, where there is one. */
export const causeWords: Record<string, string> = {
  signal_at_stop: "Signal @ at Stop",
  signal_dark: "Signal @ is dark",
  signal_expired: "No report from signal @",
  signal_speed: "Speed shown at signal @",
  point_not_set: "Points @ not detected",
  point_against: "Points @ set against you",
  diverging_route: "Diverging at points @",
  buffer_stop: "Buffer stop",
  end_of_line: "End of the mapped line",
  unexplored_track: "Route ahead not known",
  line_speed: "Line speed limit",
  train_speed: "Train's top speed",
  mode_speed: "Speed limit of this mode",
  train_ahead: "Train @ ahead",
  oncoming_train: "Oncoming train @",
  temporary_limit: "Temporary speed limit",
  work_zone: "Work on the line",
  orders_overdue: "Dispatcher's orders overdue",
  remote_stop: "Stop ordered by the dispatcher",
  passed_stop: "Passed signal @ at Stop",
  roll_away: "Train is rolling away",
  vigilance: "Vigilance check not answered",
  speed_unknown: "Speed cannot be measured",
  epv_dropped: "Brake valve circuit opened",
  second_channel: "Backup check demands the brake",
  crossing_failed: "Crossing @ has failed",
  crossing_out_of_use: "Crossing @ is out of use",
  crossing_unknown: "No report from crossing @",
  crossing_not_closed: "Crossing @ is not closed",
  epv_welded: "Brake valve relay is welded",
  epv_unproven: "Brake valve test not passed",
  crossing_speed: "Speed over crossing @",
};

export function describe({ cause, name }: Target): string {
  const words = causeWords[cause] ?? cause.replaceAll("_", " ");
  return words.replace(" @", () => (name ? ` ${name}` : ""));
}

export const modeWords: Record<Mode, Words> = {
  start_up: { name: "Start-up", advice: "Drive on sight, on your own responsibility" },
  full: { name: "Supervised", advice: "" },
  shunting: { name: "Shunting", advice: "Obey the shunting signals and orders" },
  passing_stop: { name: "Passing Stop", advice: "Pass the one signal of your order, on sight" },
  call_on: { name: "Call-on", advice: "Drive on sight: the track may be occupied" },
  trip: { name: "Tripped", advice: "Stop, acknowledge and call the dispatcher" },
  recovery: { name: "Recovery", advice: "Move only as the dispatcher orders, on sight" },
  isolated: { name: "Isolated", advice: "The unit is bypassed and cannot brake the train" },
};

/** A state that is not reported stands in for the aspect or the position. */
export type Unreported = Exclude<Reporting, "fresh">;

export const signalWords: Record<Aspect | Unreported | "none" | "unknown", Words> = {
  stop: { name: "Stop", advice: "" },
  dark: { name: "Dark", advice: "Counts as Stop" },
  call_on: { name: "Call-on", advice: "Proceed on sight" },
  caution: { name: "Caution", advice: "" },
  clear: { name: "Clear", advice: "" },
  expired: { name: "No report", advice: "Counts as Stop" },
  unsupervised: { name: "Unsupervised", advice: "Look out and obey it yourself" },
  none: { name: "None in range", advice: "" },
  unknown: { name: "Not known", advice: "Look out" },
};

export const pointWords: Record<PointPosition | Unreported, string> = {
  left: "Left",
  right: "Right",
  no_end_position: "Not set",
  trailed: "Trailed",
  expired: "No report",
  unsupervised: "Look out",
};

const crossingWords: Record<CrossingState, string> = {
  unknown: "No report",
  failed: "Failed",
  out_of_use: "Not in use",
  open: "Working",
  closing: "Closing",
  closed: "Closed",
};

/** An open crossing is in order until the train is due at it. */
export function crossingWord({ state, passage }: CrossingAhead): string {
  return state === "open" && passage !== "free" ? "Open" : crossingWords[state ?? "unknown"];
}

/** Rounded down, and far off in steps of 10 m so that the figure does not flicker. */
export function distance(metres: number): string {
  if (metres >= 10_000) {
    return `${Math.floor(metres / 1000)} km`;
  }
  const step = metres < 200 ? 1 : 10;
  return `${Math.max(0, Math.floor(metres / step) * step)} m`;
}

/** A limit is never rounded up. */
export function limit(kmh: number): string {
  return String(Math.floor(kmh));
}
