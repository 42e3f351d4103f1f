import * as L from "leaflet";

import { create } from "../../../../common/web/dom";
import { colourOf } from "../../page/palette";
import { course, type Point } from "../../page/track";
import type { Line, Signal, Thing } from "./line";

/** With more signals in view, their plates would hide the tracks. */
const mostPlates = 40;

function pointsOf(thing: Thing): Point[] {
  return "at" in thing ? [thing.at] : course(thing, ...(thing.over ?? [0, Infinity]));
}

function drawSignal({ kind, at, headings, plate }: Signal): L.Layer {
  const arrows = headings.map((heading) => {
    const arrow = create("i", `arrow ${kind}`);
    arrow.style.transform = `rotate(${heading}deg) translateY(${headings.length > 1 ? -7 : 0}px)`;
    return arrow;
  });
  const html = create("div", "post", ...arrows, create("span", "plate", plate));
  return L.marker(at, { icon: L.divIcon({ html, className: "", iconSize: [14, 14] }), keyboard: false });
}

function draw(thing: Thing): L.Layer {
  const color = colourOf(thing.kind);
  if ("headings" in thing) {
    return drawSignal(thing);
  }
  if ("at" in thing) {
    const radius = thing.kind === "point" ? 3 : 4.5;
    return L.circleMarker(thing.at, { radius, stroke: false, fillColor: color, fillOpacity: 1 });
  }
  return L.polyline(pointsOf(thing), { color, weight: thing.kind === "hole" ? 16 : 2.5 });
}

/** The map. The line is painted on a canvas, and its signals and what is chosen lie over it. */
export class Drawing {
  private readonly map = L.map("map", { renderer: L.canvas({ tolerance: 5 }), maxZoom: 21, zoomSnap: 0.25 });
  private readonly chosen = L.featureGroup();
  private readonly overlay = L.svg({ pane: "chosen" });

  constructor(
    private readonly line: Line,
    onPick: (thing: Thing) => void,
  ) {
    this.map.createPane("chosen").style.pointerEvents = "none";
    this.map.attributionControl.setPrefix("Drawn with Leaflet");
    L.control.scale({ imperial: false }).addTo(this.map);
    this.map.on("moveend", () => {
      this.showPlates();
    });
    this.zoomToLine();
    for (const thing of line.things) {
      // Leaflet would take a string for markup.
      draw(thing)
        .bindTooltip(() => create("span", "", thing.id), { sticky: true })
        .on("click", () => {
          onPick(thing);
        })
        .addTo(this.map);
    }
    for (const { at } of line.warnings) {
      const look = { radius: 13, color: colourOf("warning"), weight: 2, fill: false, interactive: false };
      L.circleMarker(at, look).addTo(this.map);
    }
    this.chosen.addTo(this.map);
  }

  /** A track's first vertex gets the ring, since its distances count from there. */
  choose(what: Thing | Point): void {
    const points = Array.isArray(what) ? [what] : pointsOf(what);
    const style = { renderer: this.overlay, interactive: false, color: colourOf("chosen") };
    this.chosen.clearLayers().addLayer(L.polyline(points, { ...style, weight: 10, opacity: 0.5 }));
    if (points[0]) {
      this.chosen.addLayer(L.circleMarker(points[0], { ...style, radius: 17, weight: 3, fill: false }));
    }
  }

  zoomToChosen(): void {
    this.zoomTo(this.chosen.getBounds());
  }

  zoomToLine(): void {
    const all = this.line.things.flatMap(pointsOf);
    this.zoomTo(L.latLngBounds(all.length > 0 ? all : [[0, 0]]));
  }

  private zoomTo(bounds: L.LatLngBounds): void {
    if (bounds.isValid()) {
      this.map.fitBounds(bounds, { padding: [50, 50], maxZoom: 18, animate: false });
    }
  }

  private showPlates(): void {
    const view = this.map.getBounds();
    const inView = this.line.things.filter((thing) => "plate" in thing && view.contains(thing.at));
    this.map.getContainer().classList.toggle("crowded", inView.length > mostPlates);
  }
}
