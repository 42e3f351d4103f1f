import * as L from "leaflet";

import type { Position } from "../shell/line_map";

export type Lack = "no_link" | "no_gnss";

/** A square of 200 m, and how many of the trains that passed it lacked something. */
export interface Place extends Record<Lack, number> {
  at: Position;
  passages: number;
}

/** Neighbouring places with the same trouble. */
export interface Stretch {
  worst: Place;
  links: [Position, Position][];
  lengthM: number;
}

const sideM = 200;
/** Any place in one square is within this of any in the next. */
const neighbourM = 450;

/** The worst first. Each grows from its worst place, while the trouble is a quarter of that or more. */
export function stretchesOf(places: Place[], lack: Lack): Stretch[] {
  const worstFirst = places.filter((place) => place[lack] > 0).sort((a, b) => b[lack] - a[lack]);
  const left = new Set(worstFirst);
  const stretches: Stretch[] = [];
  for (const worst of left) {
    const members = [worst];
    const links: Stretch["links"] = [[worst.at, worst.at]];
    left.delete(worst);
    for (const member of members) {
      for (const other of left) {
        const isNear =
          Math.abs(other.at[0] - member.at[0]) < 0.005 &&
          L.latLng(member.at).distanceTo(other.at) < neighbourM;
        if (isNear && other[lack] * 4 >= worst[lack]) {
          left.delete(other);
          members.push(other);
          links.push([member.at, other.at]);
        }
      }
    }
    const bounds = L.latLngBounds(members.map(({ at }) => at));
    stretches.push({
      worst,
      links,
      lengthM: sideM + bounds.getSouthWest().distanceTo(bounds.getNorthEast()),
    });
  }
  return stretches;
}
