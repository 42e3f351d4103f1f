import { withQuery, type Query } from "./api";

const roles = ["viewer", "reviewer", "maintainer", "admin"] as const;
export type Role = (typeof roles)[number];

export interface User {
  name: string;
  role: Role;
  hides_drivers: boolean;
}

export function may(user: User, least: Role): boolean {
  return roles.indexOf(user.role) >= roles.indexOf(least);
}

/** What a view is given, for as long as it is shown. */
export interface Screen {
  /** Empty, and already in the document, so that plots and maps can measure themselves. */
  readonly root: HTMLElement;
  readonly user: User;
  readonly query: URLSearchParams;
  /** What stands for `:name` in the view's path. */
  param(name: string): string;
  setTitle(title: string): void;
  /** Puts a filter or a choice into the address, without showing the view afresh. */
  setQuery(query: Query): void;
  onLeave(tidy: () => void): void;
  /** Runs `refresh` again after each pause. While it fails, the page says that it is out of date. */
  every(pauseMs: number, refresh: () => void | Promise<void>): void;
}

export interface View {
  /** Such as "trips/:id", for the address "#/trips/12". */
  path: string;
  title: string;
  /** Its place in the navigation, if it has one: Live is 10 and Audit 90. */
  menu?: number;
  role?: Role;
  /** How many things await the user there. It is shown in the navigation. */
  count?: () => Promise<number>;
  /** What it throws is shown to the user. */
  show(screen: Screen): void | Promise<void>;
}

export interface Alarm {
  id: number;
  unit: string;
  equipment: string;
  subject: string;
  fault: string;
  severity: string;
  sentence: string;
  detail: unknown;
  raised_ms: number;
  cleared_ms: number | null;
  acknowledged_ms: number | null;
  acknowledged_by: string | null;
}

export interface Feature {
  views: View[];
  /** Where to look into an alarm, if it is one of this feature's. */
  alarmLink?(alarm: Alarm): string | undefined;
}

/** Filled at start-up, since features must not import each other in a ring. */
export const installed: Feature[] = [];

export function alarmLink(alarm: Alarm): string | undefined {
  return installed.map((feature) => feature.alarmLink?.(alarm)).find((address) => address !== undefined);
}

/** The address of a view: href(["trips", 12], { at: 300 }) is "#/trips/12?at=300". */
export function href(segments: (string | number)[], query?: Query): string {
  return withQuery(`#/${segments.map(encodeURIComponent).join("/")}`, query);
}
