import "./style.css";

import * as L from "leaflet";

import { get } from "../shell/api";
import { labelled, LineMap, listLines, loadGeometry, type Geometry, type Position } from "../shell/line_map";
import { card, colour, create, field, heading, link, select, table, type Column } from "../shell/parts";
import { formatDateTime } from "../shell/time";
import { href, type Feature, type Screen } from "../shell/view";
import { stretchesOf, type Lack, type Place, type Stretch } from "./stretches";

interface WarnedSignal {
  line_name: string;
  name: string;
  id: string | null;
  at: Position | null;
  warnings: number;
  brakes: number;
  last: { time_ms: number; trip: number; at_ms: number };
}

interface Fleet {
  trips: number;
  signals: WarnedSignal[];
  places: Place[];
}

const periods: [days: string, label: string][] = [
  ["7", "The last 7 days"],
  ["30", "The last 30 days"],
  ["365", "The last year"],
  ["all", "All time"],
];
const mostStretches = 20;
const lacks: Record<Lack, { title: string; what: string; colour: string; weight: number }> = {
  no_link: { title: "Poor radio", what: "no link", colour: "series-5", weight: 18 },
  no_gnss: { title: "Poor GNSS", what: "no trusted fix", colour: "series-1", weight: 9 },
};

function bar(share: number, colourName: string, text: string): HTMLElement {
  const filled = create("span", "");
  filled.style.width = `${100 * share}%`;
  filled.style.background = colour(colourName);
  return create("span", "fleet-bar", create("span", "", filled), text);
}

function titled(title: string, colourName: string, content: HTMLElement): HTMLElement {
  const key = create("span", "fleet-key");
  key.style.background = colour(colourName);
  return card("", create("h2", "", key, title), content);
}

function signalsCard(map: LineMap, signals: WarnedSignal[]): HTMLElement {
  const most = signals[0]?.warnings ?? 1;
  const severalLines = new Set(signals.map((signal) => signal.line_name)).size > 1;
  const named = ({ name, id, line_name }: WarnedSignal): (HTMLElement | string)[] => {
    const details = [id === name ? null : id, severalLines ? line_name : null].filter(Boolean);
    return [create("b", "", name), " ", create("span", "muted", details.join(", "))];
  };
  const latest = ({ last }: WarnedSignal): HTMLElement =>
    link(href(["trips", last.trip], { at: last.at_ms }), formatDateTime(last.time_ms));
  const columns: Column<WarnedSignal>[] = [
    { title: "Signal", cell: named },
    { title: "Warned approaches", cell: ({ warnings }) => bar(warnings / most, "bad", String(warnings)) },
    { title: "Braked", cell: ({ brakes }) => String(brakes), className: "number" },
    { title: "The latest", cell: latest, className: "tight" },
  ];
  for (const [rank, { at, name, warnings }] of signals.entries()) {
    const look = { radius: 5 + 8 * Math.sqrt(warnings / most), color: "#fff", weight: 2, fillOpacity: 0.9 };
    if (at) {
      const marker = L.circleMarker(at, { ...look, fillColor: colour("bad") }).addTo(map.leaflet);
      labelled(marker, `${name}: ${warnings}`, {
        permanent: rank < 3,
        direction: "right",
        offset: [look.radius, 0],
      });
    }
  }
  const onPick = ({ at }: WarnedSignal): unknown => at && map.leaflet.setView(at, 16, { animate: false });
  return titled(
    "Signals with the most warnings",
    "bad",
    table(columns, signals, { empty: "No driver was warned of a signal.", onPick }),
  );
}

function whereabouts(at: Position, lines: Geometry[]): string {
  const marks = lines.flatMap((line) => [
    ...line.signals.map((signal) => ({ at: signal.at, name: `signal ${signal.name || signal.id}` })),
    ...line.crossings.map((crossing) => ({ at: crossing.at, name: `crossing ${crossing.id}` })),
  ]);
  const here = L.latLng(at);
  const [nearest] = marks
    .map((mark) => ({ ...mark, away: here.distanceTo(mark.at) }))
    .sort((a, b) => a.away - b.away);
  return nearest && nearest.away < 5000
    ? `${(nearest.away / 1000).toFixed(1)} km from ${nearest.name}`
    : `${at[0].toFixed(4)}, ${at[1].toFixed(4)}`;
}

function stretchesCard(map: LineMap, places: Place[], lack: Lack, lines: Geometry[]): HTMLElement {
  const look = lacks[lack];
  const stretches = stretchesOf(places, lack);
  const share = ({ worst }: Stretch): string => `${worst[lack]} of ${worst.passages}`;
  for (const stretch of stretches) {
    const opacity = 0.35 + (0.6 * stretch.worst[lack]) / stretch.worst.passages;
    const drawn = L.polyline(stretch.links, {
      color: colour(look.colour),
      weight: look.weight,
      opacity,
      smoothFactor: 0,
    });
    labelled(drawn, `${look.title}: ${share(stretch)} trains had ${look.what}`, { sticky: true }).addTo(
      map.leaflet,
    );
  }
  const columns: Column<Stretch>[] = [
    { title: "Place", cell: ({ worst }) => whereabouts(worst.at, lines) },
    {
      title: `Trains with ${look.what}`,
      cell: (one) => bar(one.worst[lack] / one.worst.passages, look.colour, share(one)),
    },
    { title: "Length", cell: ({ lengthM }) => `${(lengthM / 1000).toFixed(1)} km`, className: "number" },
  ];
  const onPick = (stretch: Stretch): void => {
    map.fit(stretch.links.flat());
  };
  return titled(
    look.title,
    look.colour,
    table(columns, stretches.slice(0, mostStretches), { empty: "Nowhere.", onPick }),
  );
}

async function show(screen: Screen): Promise<void> {
  const period = select("days", periods, screen.query.get("days") ?? "30");
  period.addEventListener("change", () => (location.hash = href(["fleet"], { days: period.value })));
  const from = period.value === "all" ? undefined : Date.now() - Number(period.value) * 86_400_000;
  const [fleet, lines] = await Promise.all([
    get<Fleet>("/api/fleet", { from }),
    listLines().then((all) => Promise.all(all.map(({ id }) => loadGeometry(id)))),
  ]);
  const [tables, frame] = [create("div", "stack"), create("div", "fleet-map")];
  const count = create("span", "muted", fleet.trips === 1 ? "1 trip" : `${fleet.trips} trips`);
  screen.root.append(
    heading("Across the fleet"),
    create("div", "filters fleet-filters", field("Period", period), count),
    create("div", "columns", tables, card("", frame)),
  );

  // Two lines may give their tracks the same ids.
  const tracks = lines.flatMap((line) => line.tracks).map((track, i) => ({ ...track, id: String(i) }));
  const map = new LineMap(screen, frame, { name: "", tracks, signals: [], points: [], crossings: [] });
  if (lines.length === 0) {
    map.fit([...fleet.places, ...fleet.signals].flatMap(({ at }) => (at ? [at] : [])));
  }
  const poor = (["no_link", "no_gnss"] as const).map((lack) => stretchesCard(map, fleet.places, lack, lines));
  tables.append(signalsCard(map, fleet.signals), ...poor);
}

export const fleet: Feature = { views: [{ path: "fleet", title: "Fleet", menu: 40, show }] };
