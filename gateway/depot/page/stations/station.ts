// A station as the API describes it.

export type State = "unknown" | "down" | "up";
export type Witness = "seen" | "expected";

export interface Variable {
  name: string;
  role: "internal" | "button" | "input" | "relay";
  purpose: string;
  shelf: string;
  pick_up_window_ms: number;
  drop_window_ms: number;
}

export interface Junction {
  element: "series" | "parallel";
  parts: Network[];
}

export interface Contact {
  element: "contact" | "rising" | "falling" | "block" | "comparison";
  variable: string;
  closed: boolean;
  block?: string;
  preset?: number;
  /** What feeds each of a block's inputs. */
  parts: Network[];
}

export type Network = Junction | Contact;

export interface Rung {
  variable: string;
  coil: "plain" | "negated" | "set" | "reset" | "rising" | "falling";
  place: string;
  network: Network;
}

export type Spot = [x: number, y: number];

export interface PanelItem {
  shape: "track" | "signal" | "point" | "button" | "lamp" | "label";
  label: string;
  spots: [Spot, ...Spot[]];
  lights: { colour: string; up: string[]; down: string[] }[];
}

export interface Station {
  name: string;
  edition: string;
  unit: string | null;
  last_event_ms: number | null;
  variables: Variable[];
  rungs: Rung[];
  panel: PanelItem[];
}

export interface Suspect {
  variable: string;
  closed: boolean;
}

/** A unit writes it, so nothing in it is taken on trust. */
export interface Detail {
  station?: unknown;
  rung?: unknown;
  at_ms?: unknown;
  suspects?: unknown;
}

export interface StationAlarm {
  id: number;
  subject: string;
  severity: string;
  sentence: string;
  detail: Detail;
  raised_ms: number;
  cleared_ms: number | null;
}

/** Names are compared as the archive compares them. */
export function key(name: string): string {
  return name.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}

/** The difference begins before its window has run out and the alarm is raised. */
export function beganAt({ detail, raised_ms }: Pick<StationAlarm, "detail" | "raised_ms">): number {
  return typeof detail.at_ms === "number" ? Math.min(detail.at_ms, raised_ms) : raised_ms;
}

export function holdsAt(alarm: StationAlarm, ms: number): boolean {
  return beganAt(alarm) <= ms && ms < (alarm.cleared_ms ?? Infinity);
}

export function relayOf({ detail, subject }: Pick<StationAlarm, "detail" | "subject">): string {
  return typeof detail.rung === "string" ? detail.rung : subject;
}

export function suspectsOf({ detail }: StationAlarm): Suspect[] {
  const listed = Array.isArray(detail.suspects) ? (detail.suspects as (Partial<Suspect> | null)[]) : [];
  return listed.flatMap((one) =>
    typeof one?.variable === "string" ? [{ variable: one.variable, closed: one.closed === true }] : [],
  );
}

export function contactsOf(network: Network): Contact[] {
  return [...network.parts.flatMap(contactsOf), ...("variable" in network ? [network] : [])];
}
