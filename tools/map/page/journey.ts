// What tools/map/locate_map.cpp puts into the page.

import type { Point, Vertex } from "./track";

export type State = "located" | "ambiguous" | "unknown";

export interface Track {
  index: number;
  name: string;
  vertices: Vertex[];
}

export interface Epoch {
  time: string;
  fix: Point | null;
  state: State;
  likeliest: Point | null;
  possible: [track: number, from: number, to: number][];
  interval_m: number | null;
}

export interface Journey {
  title: string;
  tracks: Track[];
  epochs: Epoch[];
}

/** The first epoch on from `index`, forwards or backwards, whose state is another. */
export function changeOfState(epochs: Epoch[], index: number, step: 1 | -1): number {
  let at = index;
  while (epochs[at] && epochs[at]?.state === epochs[index]?.state) {
    at += step;
  }
  return epochs[at] ? at : index;
}
