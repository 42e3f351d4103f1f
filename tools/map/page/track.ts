// Places and tracks as tools/map/geometry.hpp writes them.

export type Point = [lat: number, lon: number];
export type Vertex = [lat: number, lon: number, offset: number];

function between(a: Vertex, b: Vertex, offset: number): Point {
  const share = b[2] > a[2] ? Math.min(1, Math.max(0, (offset - a[2]) / (b[2] - a[2]))) : 0;
  return [a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])];
}

/** The course of a track from one offset to another. */
export function course({ vertices }: { vertices: Vertex[] }, from = 0, to = Infinity): Point[] {
  return vertices.flatMap((end, i) => {
    const start = vertices[i - 1];
    const isTouched = start !== undefined && end[2] >= from && start[2] <= to;
    return isTouched ? [between(start, end, from), between(start, end, to)] : [];
  });
}
