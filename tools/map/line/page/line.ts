// What tools/map/line/line_map.cpp puts into the page.

import type { Point, Vertex } from "../../page/track";

/** Each kind of thing, and what one of it is called. */
export const kinds = {
  track: "Track",
  assumed: "Track",
  hole: "Radio hole",
  signal: "Signal",
  unreported: "Signal",
  point: "Point",
  crossing: "Level crossing",
  buffer: "Buffer stop",
};
export type Kind = keyof typeof kinds;

interface Described {
  kind: Kind;
  id: string;
  facts: [name: string, text: string][];
}

export interface Stretch extends Described {
  vertices: Vertex[];
  over?: [from: number, to: number];
}

export interface Mark extends Described {
  at: Point;
}

export interface Signal extends Mark {
  plate: string;
  /** Of the trains that must obey it, in degrees from north. */
  headings: number[];
}

export type Thing = Stretch | Mark | Signal;

export interface Line {
  title: string;
  things: Thing[];
  warnings: { text: string; at: Point }[];
}

/** The things that have this id or plate or, if none has, those in which it occurs. */
export function search(things: Thing[], typed: string): Thing[] {
  const wanted = typed.trim().toLowerCase();
  const having = (fits: (name: string) => boolean): Thing[] =>
    things.filter((thing) =>
      [thing.id, "plate" in thing ? thing.plate : ""].some((name) => fits(name.toLowerCase())));
  if (wanted === "") {
    return [];
  }
  const exact = having((name) => name === wanted);
  return exact.length > 0 ? exact : having((name) => name.includes(wanted));
}
