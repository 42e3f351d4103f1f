import * as L from "leaflet";

import { labelled, LineMap, type Geometry, type Position } from "../shell/line_map";
import { colour } from "../shell/parts";
import type { Screen } from "../shell/view";
import type { Cursor } from "./cursor";
import { bandAt, findingKinds, sampleAt, type Trip } from "./trip";

/** More names than these would hide the track, and are shown on pointing. */
const mostNamedSignals = 12;

function positionOf({ samples }: Trip, sample: number): Position | undefined {
  const [lat, lon] = [samples.lat[sample] ?? undefined, samples.lon[sample] ?? undefined];
  return lat === undefined || lon === undefined ? undefined : [lat, lon];
}

/** No line is drawn where the train's place was unknown. */
function runsOf(trip: Trip): Position[][] {
  const runs: Position[][] = [[]];
  for (const sample of trip.samples.at_ms.keys()) {
    const at = positionOf(trip, sample);
    if (at) {
      runs.at(-1)?.push(at);
    } else if (runs.at(-1)?.length) {
      runs.push([]);
    }
  }
  return runs.filter((run) => run.length > 0);
}

function nearestSample(trip: Trip, { lat, lng }: L.LatLng): number | undefined {
  const shrinking = Math.cos((lat * Math.PI) / 180);
  let nearest: [sample: number | undefined, degrees: number] = [undefined, Infinity];
  for (const sample of trip.samples.at_ms.keys()) {
    const at = positionOf(trip, sample);
    const away = at ? Math.hypot(at[0] - lat, (at[1] - lng) * shrinking) : Infinity;
    nearest = away < nearest[1] ? [sample, away] : nearest;
  }
  return nearest[0];
}

function dot(at: Position, radius: number, fillColor: string, className = ""): L.CircleMarker {
  return L.circleMarker(at, { radius, fillColor, fillOpacity: 1, color: "#fff", weight: 2, className });
}

/** The train's course on its line, with its findings, and the train and its next signal at the cursor. */
export function showCourse(
  screen: Screen,
  into: HTMLElement,
  trip: Trip,
  cursor: Cursor,
  line?: Geometry,
): void {
  const map = new LineMap(screen, into, line);
  const { leaflet } = map;
  const runs = runsOf(trip);
  const signals = new Map(line?.signals.map((signal) => [signal.id, signal]));
  const met = [...new Set(trip.lanes.aspect.map((band) => band.signal))].flatMap(
    (id) => signals.get(id) ?? [],
  );
  if (runs.length > 0) {
    map.fit([...runs.flat(), ...met.map((signal) => signal.at)]);
  }
  L.polyline(runs, { color: colour("series-1"), weight: 4, interactive: false }).addTo(leaflet);
  for (const { at, name, id } of met) {
    const permanent = met.length <= mostNamedSignals;
    labelled(dot(at, 5, colour("ink")), name || id, {
      permanent,
      direction: "right",
      className: "trip-plate",
    }).addTo(leaflet);
  }
  for (const { kind, at_ms } of trip.findings) {
    const sample = sampleAt(trip, at_ms);
    const at = positionOf(trip, sample);
    const [title, tone] = findingKinds[kind];
    if (at) {
      labelled(dot(at, 6, colour(tone)), title)
        .addTo(leaflet)
        .on("click", (event) => {
          L.DomEvent.stopPropagation(event);
          cursor.set(sample);
        });
    }
  }

  const lamp = dot([0, 0], 7, "", "trip-passive");
  const ring = { radius: 9, color: colour("ink"), weight: 3, fill: false, interactive: false };
  const train = L.circleMarker([0, 0], { ...ring, className: "trip-train" });
  const put = (marker: L.CircleMarker, at?: Position): unknown =>
    at ? marker.setLatLng(at).addTo(leaflet) : marker.remove();
  cursor.follow(({ sample, isSet }) => {
    const at = positionOf(trip, sample);
    const next = bandAt(trip, "aspect", sample);
    put(
      lamp.setStyle({ fillColor: colour(`aspect-${next?.state ?? ""}`) || colour("track") }),
      signals.get(next?.signal ?? "")?.at,
    );
    put(train, at);
    if (at && isSet) {
      leaflet.panInside(at, { padding: [20, 20], animate: false });
    }
  });
  leaflet.on("click", ({ latlng }) => {
    cursor.set(nearestSample(trip, latlng) ?? cursor.sample);
  });
}
