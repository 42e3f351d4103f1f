// What tools/map/locate_map.cpp puts into the page.

export type Point = [lat: number, lon: number];
export type Vertex = [lat: number, lon: number, offset: number];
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

function between(a: Vertex, b: Vertex, offset: number): Point {
  const share = b[2] > a[2] ? Math.min(1, Math.max(0, (offset - a[2]) / (b[2] - a[2]))) : 0;
  return [a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])];
}

/** The course of a track from one offset to another. */
export function course({ vertices }: Track, from = 0, to = Infinity): Point[] {
  return vertices.flatMap((end, i) => {
    const start = vertices[i - 1];
    const isTouched = start !== undefined && end[2] >= from && start[2] <= to;
    return isTouched ? [between(start, end, from), between(start, end, to)] : [];
  });
}

/** The first epoch on from `index`, forwards or backwards, whose state is another. */
export function changeOfState(epochs: Epoch[], index: number, step: 1 | -1): number {
  let at = index;
  while (epochs[at] && epochs[at]?.state === epochs[index]?.state) {
    at += step;
  }
  return epochs[at] ? at : index;
}
