import * as L from "leaflet";

import { create } from "../../../common/web/dom";
import type { Epoch, Journey, Track } from "./journey";
import { colourOf } from "./palette";
import { course, type Point } from "./track";

function dot(at: Point, colour: string, radius: number): L.CircleMarker {
  return L.circleMarker(at, { radius, stroke: false, fillColor: colour, fillOpacity: 1, interactive: false });
}

function ring(at: Point, colour: string, radius: number, weight: number): L.CircleMarker {
  return L.circleMarker(at, { radius, color: colour, weight, fill: false, interactive: false });
}

function pointsOf(epoch: Epoch): Point[] {
  return [epoch.fix, epoch.likeliest].filter((point) => point !== null);
}

/** The map. The journey is painted once on a canvas, and the chosen epoch lies over it. */
export class Drawing {
  private readonly map = L.map("map", { preferCanvas: true, maxZoom: 22, zoomSnap: 0.25, keyboard: false });
  private readonly chosen = L.featureGroup();
  private readonly overlay = L.svg({ pane: "chosen" });
  private readonly tracks: Map<number, Track>;

  constructor(
    private readonly journey: Journey,
    onPick: (index: number) => void,
  ) {
    this.tracks = new Map(journey.tracks.map((track) => [track.index, track]));
    this.map.createPane("chosen").style.pointerEvents = "none";
    this.map.attributionControl.setPrefix("Drawn with Leaflet");
    L.control.scale({ imperial: false }).addTo(this.map);
    this.zoomToJourney();
    this.paint();
    this.chosen.addTo(this.map);
    this.map.on("click", ({ latlng }) => {
      onPick(this.nearestEpoch(latlng));
    });
  }

  trackNames(epoch: Epoch): string[] {
    return [...new Set(epoch.possible.map(([track]) => this.tracks.get(track)?.name ?? ""))];
  }

  choose(epoch: Epoch): void {
    const style = { renderer: this.overlay, interactive: false };
    this.chosen.clearLayers();
    for (const [index, from, to] of epoch.possible) {
      const track = this.tracks.get(index);
      const look = { color: colourOf("possible"), weight: 14, opacity: 0.5, className: "possible" };
      this.chosen.addLayer(L.polyline(track ? course(track, from, to) : [], { ...style, ...look }));
    }
    this.chosen.addLayer(L.polyline(pointsOf(epoch), { ...style, color: colourOf("fix"), weight: 1.5 }));
    if (epoch.fix) {
      this.chosen.addLayer(ring(epoch.fix, colourOf("fix"), 8, 2).setStyle(style));
    }
    const centre = epoch.likeliest ?? epoch.fix;
    if (centre) {
      this.map.panInside(centre, { padding: [30, 30], animate: false });
    }
  }

  zoomToChosen(): void {
    this.zoomTo(this.chosen.getBounds());
  }

  zoomToJourney(): void {
    const travelled = this.journey.epochs.flatMap(pointsOf);
    const all = travelled.length > 0 ? travelled : this.journey.tracks.flatMap((track) => course(track));
    this.zoomTo(L.latLngBounds(all.length > 0 ? all : [[0, 0]]));
  }

  private zoomTo(bounds: L.LatLngBounds): void {
    if (bounds.isValid()) {
      this.map.fitBounds(bounds, { padding: [50, 50], maxZoom: 19, animate: false });
    }
  }

  private paint(): void {
    for (const track of this.journey.tracks) {
      // Leaflet would take a string for markup.
      L.polyline(course(track), { color: colourOf("track"), weight: 2 })
        .bindTooltip(() => create("span", "", track.name), { sticky: true })
        .addTo(this.map);
    }
    // The worse states come later, so that they still show when a whole journey is in view.
    for (const state of ["located", "ambiguous", "unknown"] as const) {
      const colour = colourOf(state);
      for (const { fix, likeliest } of this.journey.epochs.filter((epoch) => epoch.state === state)) {
        const at = state === "unknown" ? fix : likeliest;
        if (at) {
          (state === "unknown" ? ring(at, colour, 4, 1.5) : dot(at, colour, 4.5)).addTo(this.map);
        }
      }
    }
    const fixColour = colourOf("fix");
    for (const { fix } of this.journey.epochs) {
      if (fix) {
        dot(fix, fixColour, 2).addTo(this.map);
      }
    }
  }

  private nearestEpoch(to: L.LatLng): number {
    const distances = this.journey.epochs.map((epoch) =>
      Math.min(...pointsOf(epoch).map((point) => to.distanceTo(point))),
    );
    return distances.indexOf(distances.reduce((a, b) => Math.min(a, b), Infinity));
  }
}
