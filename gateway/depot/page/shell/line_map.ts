import * as L from "leaflet";

import { get, path } from "./api";
import { colour, create } from "./parts";
import type { Screen } from "./view";

export type Position = [lat: number, lon: number];
type Vertex = [lat: number, lon: number, offsetM: number];

export interface Landmark {
  id: string;
  track: string;
  offset_m: number;
  at: Position;
}

export interface Geometry {
  name: string;
  tracks: { id: string; vertices: Vertex[] }[];
  signals: (Landmark & { name: string; directions: "forward" | "backward" | "both" })[];
  points: Landmark[];
  crossings: Landmark[];
}

export interface LineSummary {
  id: string;
  name: string;
  revision: number;
}

export async function listLines(): Promise<LineSummary[]> {
  return (await get<{ lines: LineSummary[] }>("/api/lines")).lines;
}

export function loadGeometry(line: string): Promise<Geometry> {
  return get(path`/api/lines/${line}`);
}

/** Leaflet would take a string for markup. */
export function labelled<T extends L.Layer>(layer: T, text: string, options?: L.TooltipOptions): T {
  return layer.bindTooltip(create("span", "", text), options);
}

/** The line's own tracks, with no tile server. Add layers to `leaflet`. It ends with the view. */
export class LineMap {
  readonly leaflet: L.Map;
  private readonly tracks: Map<string, Vertex[]>;

  /** `into` must be in the document. Without a geometry, the map is blank until `fit` is given positions. */
  constructor(screen: Screen, into: HTMLElement, geometry?: Geometry) {
    into.classList.add("map");
    this.tracks = new Map(geometry?.tracks.map(({ id, vertices }) => [id, vertices]));
    // An animation that outlives its map throws.
    const still = { zoomAnimation: false, fadeAnimation: false, inertia: false };
    this.leaflet = L.map(into, { ...still, maxZoom: 21, zoomSnap: 0.25, attributionControl: false });
    L.control.scale({ imperial: false }).addTo(this.leaflet);
    const courses = [...this.tracks.values()].map((all) => all.map(([lat, lon]): Position => [lat, lon]));
    this.fit(courses.flat());
    L.polyline(courses, { color: colour("track"), weight: 2.5, interactive: false }).addTo(this.leaflet);
    const watcher = new ResizeObserver(() => this.leaflet.invalidateSize({ animate: false }));
    watcher.observe(into);
    screen.onLeave(() => {
      watcher.disconnect();
      this.leaflet.remove();
    });
  }

  fit(positions: Position[]): void {
    const bounds = L.latLngBounds(positions.length > 0 ? positions : [[0, 0]]);
    this.leaflet.fitBounds(bounds, { padding: [40, 40], maxZoom: 18, animate: false });
  }

  /** A place beyond the track's end lies at that end. */
  locate(track: string, offsetM: number): Position | undefined {
    const vertices = this.tracks.get(track) ?? [];
    const next = vertices.findIndex((vertex) => vertex[2] > offsetM);
    const to = vertices.at(next);
    const from = next > 0 ? vertices[next - 1] : to;
    if (!from || !to) {
      return undefined;
    }
    const share = from === to ? 0 : (offsetM - from[2]) / (to[2] - from[2]);
    return [from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1])];
  }

  /** The track between two offsets, from the lower to the higher. */
  course(track: string, fromM: number, toM: number): Position[] {
    const [low, high] = [Math.min(fromM, toM), Math.max(fromM, toM)];
    const between = (this.tracks.get(track) ?? []).filter((vertex) => vertex[2] > low && vertex[2] < high);
    const inner = between.map(([lat, lon]): Position => [lat, lon]);
    return [this.locate(track, low), ...inner, this.locate(track, high)].filter((at) => at !== undefined);
  }
}
