// A trip as the API gives it, and the words and colours in which it is shown.
import { badge, type Tone } from "../shell/parts";

/** The gravest first. */
export const findingKinds = {
  passed_stop: ["Signal passed at Stop", "bad"],
  broken_chain: ["Broken chain", "bad"],
  emergency_brake: ["Emergency brake", "bad"],
  ignored_warning: ["Ignored warning", "warning"],
  isolation: ["Isolation", "warning"],
  weak_brakes: ["Weak brakes", "warning"],
  overspeed: ["Overspeed", "warning"],
  override: ["Override", "info"],
  link_lost: ["Link lost", "quiet"],
  gnss_lost: ["GNSS lost", "quiet"],
} satisfies Record<string, [string, Tone]>;

export type FindingKind = keyof typeof findingKinds;

export interface Finding {
  kind: FindingKind;
  at_ms: number;
  until_ms: number;
  sentence: string;
}

export interface Review {
  by: string;
  at_ms: number;
}

export interface Entry {
  id: number;
  unit: string;
  drivers: string[] | null;
  line_name: string;
  started_ms: number;
  duration_ms: number;
  distance_m: number;
  top_kmh: number;
  simulated: boolean;
  ended: boolean;
  running: boolean;
  integrity: "whole" | "cut_off" | "unsigned" | "broken";
  key_known: boolean;
  is_copy: boolean;
  review: Review | null;
  finding_counts: Partial<Record<FindingKind, number>>;
  gravest: Finding | null;
}

export interface TripEvent {
  sample: number;
  kind: string;
  state: string;
  sentence: string;
  circumstances?: string;
  reason?: { margin_m: number | null };
}

export interface Note {
  written_ms: number;
  author: string;
  at_ms: number | null;
  text: string;
}

/** It lasts until the next one begins. */
export interface Band {
  sample: number;
  state: string;
  signal: string;
}

export type Lane = "aspect" | "mode" | "alert" | "epv" | "driver_brake" | "gnss" | "link";
type Column = (number | null)[];

export interface Trip extends Entry {
  proof: string;
  software: string;
  line_revision: number;
  train: string;
  other_copies: number[];
  findings: Finding[];
  notes: Note[];
  events: TripEvent[];
  lanes: Record<Lane, Band[]>;
  samples: {
    at_ms: number[];
    distance_m: number[];
    speed_kmh: Column;
    permitted_kmh: Column;
    signal_distance_m: Column;
    lat: Column;
    lon: Column;
  };
}

/** The place of the last item that `is` holds for, or -1. Those that it holds for come first. */
export function lastThat<T>(items: readonly T[], is: (item: T) => boolean): number {
  let [low, high] = [-1, items.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    [low, high] = is(items[middle] as T) ? [middle, high] : [low, middle];
  }
  return low;
}

export function sampleAt(trip: Trip, atMs: number): number {
  return Math.max(
    0,
    lastThat(trip.samples.at_ms, (ms) => ms <= atMs),
  );
}

/** In milliseconds since 1970. */
export function timeOf(trip: Trip, sample: number): number {
  return trip.started_ms + (trip.samples.at_ms[sample] ?? 0);
}

export function bandAt(trip: Trip, lane: Lane, sample: number): Band | undefined {
  return trip.lanes[lane][lastThat(trip.lanes[lane], (band) => band.sample <= sample)];
}

export function isBrake(event: TripEvent): boolean {
  return event.kind === "emergency_brake" || event.kind === "service_brake";
}

export function isAlert(event: TripEvent): boolean {
  return isBrake(event) || event.kind === "warning" || event.kind === "overspeed";
}

export function formatDistance(metres: number): string {
  return metres < 2000 ? `${metres.toFixed(0)} m` : `${(metres / 1000).toFixed(1)} km`;
}

export function formatSpeed(kmh: number | null | undefined): string {
  return kmh === null || kmh === undefined ? "–" : `${Math.abs(kmh).toFixed(0)} km/h`;
}

export function findingBadge(kind: FindingKind, count = 1): HTMLElement {
  const [title, tone] = findingKinds[kind];
  return badge(count > 1 ? `${title} ×${count}` : title, tone);
}

/** Only what is out of the ordinary. */
export function recordBadges(entry: Entry): HTMLElement[] {
  const isSigned = entry.integrity === "whole" || entry.integrity === "cut_off";
  const all: [boolean, string, Tone][] = [
    [entry.running, "Running", "good"],
    [!entry.ended && !entry.running, "Cut off", "quiet"],
    [entry.integrity === "unsigned", "Unsigned", "quiet"],
    [isSigned && !entry.key_known && !entry.simulated, "Unknown key", "warning"],
    [entry.is_copy, "Differing copy", "warning"],
    [entry.simulated, "Simulated", "quiet"],
  ];
  return all.filter(([applies]) => applies).map(([, text, tone]) => badge(text, tone));
}
