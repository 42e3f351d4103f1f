import * as L from "leaflet";

import { labelled, type Geometry, type LineMap, type Position } from "../shell/line_map";
import { colour, create } from "../shell/parts";
import {
  aspects,
  aspectWords,
  crossingStates,
  orderText,
  positions,
  reported,
  type Crossing,
  type LineState,
  type Order,
  type Part,
  type Point,
  type Signal,
  type Train,
} from "./state";

/** With more signals or points than this in view, they would hide the tracks and each other. */
const mostSymbols = 80;

function marker(at: Position, symbol: HTMLElement, tooltip: string, zIndexOffset = 0): L.Marker {
  const icon = L.divIcon({ html: symbol, className: "live-symbol", iconSize: [0, 0] });
  return labelled(L.marker(at, { icon, keyboard: false, zIndexOffset }), tooltip);
}

export function legend(): HTMLElement {
  const lamps = Object.entries(aspects).map(([name, [text]]) => [`live-lamp ${name}`, text]);
  const symbols = [...lamps, ["live-lamp stale", "Stale"], ["live-point", "Point"]];
  const entry = ([symbol = "", text = ""]: string[]): Node => create("li", "", create("span", symbol), text);
  return create("ul", "live-legend", ...symbols.map(entry));
}

/** The state of the line, over its map. Only what has changed is drawn again. */
export class Drawing {
  private drawn = new Map<string, L.Layer>();
  private last: LineState | undefined;
  private readonly hint = create("span", "live-hint", "Zoom in to see every signal and point");
  private readonly signals: Map<string, Geometry["signals"][number] & { side: string }>;
  private readonly points: Map<string, Position>;

  constructor(
    private readonly map: LineMap,
    geometry: Geometry,
  ) {
    // Neighbours take turns at each side of the track, so that those of a station do not hide each other.
    const byPlace = [...geometry.signals].sort((a, b) => a.at[0] - b.at[0] || a.at[1] - b.at[1]);
    this.signals = new Map(byPlace.map((one, i) => [one.id, { ...one, side: i % 2 ? "below" : "above" }]));
    this.points = new Map(geometry.points.map(({ id, at }) => [id, at]));
    this.hint.hidden = true;
    map.leaflet.getContainer().append(this.hint);
    map.leaflet.on("moveend", () => {
      if (this.last) {
        this.show(this.last);
      }
    });
  }

  signalName(id: string): string {
    const name = this.signals.get(id)?.name ?? "";
    return name === "" ? id : name;
  }

  show(line: LineState): void {
    this.last = line;
    const bounds = this.map.leaflet.getBounds().pad(0.1);
    const isInView = (at: Position | undefined): boolean => at !== undefined && bounds.contains(at);
    const signals = line.signals.filter(({ id }) => isInView(this.signalAt(id)));
    const points = line.points.filter(({ id }) => isInView(this.pointAt(id)));
    const ifFew = <T>(items: T[]): T[] => (items.length <= mostSymbols ? items : []);
    this.hint.hidden = Math.max(signals.length, points.length) <= mostSymbols;

    const before = this.drawn;
    this.drawn = new Map();
    const draw = <T>(kind: string, items: T[], layers: (item: T) => L.Layer[]): void => {
      for (const item of items) {
        const key = kind + JSON.stringify(item);
        this.drawn.set(key, before.get(key) ?? L.layerGroup(layers(item)).addTo(this.map.leaflet));
        before.delete(key);
      }
    };
    draw("order", line.orders, (order) => this.order(order));
    draw("point", ifFew(points), (point) => this.point(point));
    draw("crossing", line.crossings, (crossing) => this.crossing(crossing));
    draw("signal", ifFew(signals), (signal) => this.signal(signal));
    draw("train", line.trains, (train) => this.train(train));
    for (const gone of before.values()) {
      gone.remove();
    }
  }

  courses(parts: Part[]): Position[][] {
    return parts.map(({ track, from_m, to_m }) => this.map.course(track, from_m, to_m));
  }

  signalAt(id: string): Position | undefined {
    return this.signals.get(id)?.at;
  }

  pointAt(id: string): Position | undefined {
    return this.points.get(id);
  }

  private order(order: Order): L.Layer[] {
    const look = { color: colour(order.speed_kmh === null ? "bad" : "series-5"), weight: 14, opacity: 0.4 };
    const zone = L.polyline(this.courses(order.zone), { ...look, lineCap: "butt", className: "live-zone" });
    return order.zone.length === 0 ? [] : [labelled(zone, orderText(order), { sticky: true })];
  }

  private point(point: Point): L.Layer[] {
    const [text, tone] = reported(point.state && positions[point.state], point.stale);
    const at = this.pointAt(point.id);
    const leg = point.leg && !point.stale ? [point.leg] : [];
    return [
      L.polyline(this.courses(leg), { color: colour("ink"), weight: 4, lineCap: "butt", interactive: false }),
      ...(at ? [marker(at, create("span", `live-point ${tone}`), `Point ${point.id}: ${text}`, -500)] : []),
    ];
  }

  private crossing(crossing: Crossing): L.Layer[] {
    const [text, tone] = reported(crossing.state && crossingStates[crossing.state], crossing.stale);
    const symbol = create("span", `live-crossing ${tone}`, "✕");
    return [marker(crossing.at, symbol, `Crossing ${crossing.id}: ${text}`)];
  }

  private signal(signal: Signal): L.Layer[] {
    const place = this.signals.get(signal.id);
    const name = this.signalName(signal.id);
    const lamp = create("span", `live-lamp ${signal.stale ? "stale" : (signal.state ?? "")}`);
    const symbol = create("span", `live-signal ${place?.side ?? ""}`, lamp, create("b", "", name));
    const [text] = reported(aspectWords(signal), signal.stale);
    return place ? [marker(place.at, symbol, `Signal ${name}: ${text}`)] : [];
  }

  private train(train: Train): L.Layer[] {
    const last = train.occupies.at(-1);
    const front = last && this.map.locate(last.track, last.to_m);
    if (!front) {
      return [];
    }
    const text = `${train.id} · ${train.stale ? "stale" : `${train.speed_kmh} km/h`}`;
    const look = { color: colour(train.stale ? "quiet" : "accent"), weight: 8, lineCap: "butt" } as const;
    const symbol = create("span", `live-train ${train.stale ? "stale" : ""}`, create("b", "", text));
    return [
      L.polyline(this.courses(train.occupies), { ...look, dashArray: train.stale ? "4 4" : "" }),
      marker(front, symbol, `The front of ${train.id}`, 1000),
    ];
  }
}
