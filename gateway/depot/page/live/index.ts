import "./style.css";

import { openAlarms } from "../alarms";
import { get } from "../shell/api";
import { LineMap, listLines, loadGeometry, type LineSummary, type Position } from "../shell/line_map";
import { badge, button, card, create, field, heading, select, type Content } from "../shell/parts";
import { formatDuration, formatTime } from "../shell/time";
import { href, type Feature, type Screen } from "../shell/view";
import { Drawing, legend } from "./drawing";
import { follow } from "./feed";
import { List } from "./list";
import {
  aspectWords,
  crossingStates,
  orderText,
  partText,
  positions,
  reported,
  signatures,
  type Crossing,
  type Item,
  type LineState,
  type Order,
  type Part,
  type Picture,
  type Point,
  type Signal,
  type Train,
  type Unit,
  type Words,
} from "./state";

function linkWords(unit: Unit, isHeard: boolean): Words {
  if (!isHeard) {
    return ["Unknown", "quiet"];
  }
  return unit.connected ? ["Connected", "good"] : ["Not connected", unit.role === "train" ? "quiet" : "bad"];
}

function lastTelegram({ age_ms, stale }: Unit): Content {
  if (age_ms === null) {
    return badge("Not heard", "quiet");
  }
  const age = `${formatDuration(age_ms)} ago`;
  return stale ? badge(`Stale, ${age}`, "warning") : age;
}

/** A locomotive that is switched off is not. */
function isAmiss({ role, stale, signature }: Unit): boolean {
  return (stale && role !== "train") || (signature !== null && signature !== "valid");
}

function unitList() {
  return new List<{ unit: Unit; isHeard: boolean }>({
    id: "live-units",
    title: "Units",
    name: ({ unit }) => unit.id,
    columns: [
      { title: "Unit", cell: ({ unit }) => [unit.id, " ", create("small", "muted", unit.role)] },
      { title: "Link", cell: ({ unit, isHeard }) => badge(...linkWords(unit, isHeard)) },
      { title: "Last telegram", cell: ({ unit }) => lastTelegram(unit), className: "tight live-age" },
      { title: "Signature", cell: ({ unit }) => signatureOf(unit) },
    ],
    empty: "No unit has connected.",
  });
}

function signatureOf({ signature }: Unit): Content {
  const words: Words | null = signature && signatures[signature];
  return words ? badge(...words) : "–";
}

/** The lists of one line. A name in them leads to its place on the map. */
function lineLists(map: LineMap, drawing: Drawing) {
  const finder = (name: string, places: () => (Position | undefined)[]): HTMLElement =>
    button(
      name,
      () => {
        const known = places().filter((at) => at !== undefined);
        if (known.length > 0) {
          map.fit(known);
          map.leaflet.getContainer().scrollIntoView({ block: "nearest" });
        }
      },
      "live-find",
    );
  const equipment = <T extends Item>(
    kind: string,
    words: (item: T) => Words | null,
    at: (item: T) => Position | undefined,
    name = (item: T): string => item.id,
  ) =>
    new List<T>({
      id: `live-${kind.toLowerCase()}s`,
      title: `${kind}s`,
      name,
      columns: [
        { title: kind, cell: (item) => finder(name(item), () => [at(item)]) },
        { title: "State", cell: (item) => badge(...reported(words(item), item.stale)) },
        { title: "Unit", cell: (item) => item.unit },
      ],
    });
  const along = (parts: Part[]) => () => drawing.courses(parts).flat();
  const staleMark = ({ stale }: { stale: boolean }): Content[] =>
    stale ? [" ", badge("Stale", "quiet")] : [];
  const whereabouts = (train: Train): string => train.occupies.map(partText).join(", ") || "Unknown";

  return {
    trains: new List<Train>({
      id: "live-trains",
      title: "Trains",
      name: (train) => train.id,
      columns: [
        { title: "Train", cell: (train) => finder(train.id, along(train.occupies)) },
        { title: "Where", cell: (train) => [whereabouts(train), ...staleMark(train)] },
        { title: "At most", cell: (train) => `${train.speed_kmh} km/h`, className: "number" },
      ],
      empty: "No train has reported.",
    }),
    orders: new List<Order>({
      id: "live-orders",
      title: "Restrictions",
      name: (order) => `${orderText(order)} ${order.reason}`,
      columns: [
        { title: "Order", cell: (order) => finder(orderText(order), along(order.zone)) },
        { title: "Where", cell: (order) => [order.zone.map(partText).join(", "), ...staleMark(order)] },
        { title: "Reason", cell: (order) => order.reason },
      ],
      empty: "None has been reported.",
    }),
    signals: equipment<Signal>(
      "Signal",
      aspectWords,
      ({ id }) => drawing.signalAt(id),
      ({ id }) => drawing.signalName(id),
    ),
    points: equipment<Point>(
      "Point",
      ({ state }) => state && positions[state],
      ({ id }) => drawing.pointAt(id),
    ),
    crossings: equipment<Crossing>(
      "Crossing",
      ({ state }) => state && crossingStates[state],
      ({ at }) => at,
    ),
  };
}

type Places = Record<"map" | "side" | "below", HTMLElement>;

/** Fills the page's places with one line, and returns what brings it up to date. */
async function layOut(screen: Screen, line: LineSummary, places: Places) {
  const geometry = await loadGeometry(line.id);
  const map = new LineMap(screen, places.map, geometry);
  const drawing = new Drawing(map, geometry);
  const { trains, orders, signals, points, crossings } = lineLists(map, drawing);
  const showAll = (): void => {
    map.fit(geometry.tracks.flatMap(({ vertices }) => vertices.map(([lat, lon]): Position => [lat, lon])));
  };
  places.map.after(button("Whole line", showAll, "live-whole"), legend());
  places.side.prepend(trains.element, orders.element);
  places.below.append(signals.element, points.element, crossings.element);
  return (state: LineState): void => {
    drawing.show(state);
    trains.show(state.trains);
    orders.show(state.orders);
    signals.show(state.signals);
    points.show(state.points);
    crossings.show(state.crossings);
  };
}

function lineChooser(lines: LineSummary[], chosen: string | undefined): HTMLElement[] {
  const option = ({ id, name, revision }: LineSummary): [string, string] => [id, `${name}, rev. ${revision}`];
  const chooser = select("line", lines.map(option), chosen);
  chooser.addEventListener("change", () => (location.hash = href(["live"], { line: chooser.value })));
  return lines.length > 1 ? [field("Line", chooser)] : [];
}

/** Unless the address names one, the line that most units speak of now. */
async function chooseLine(screen: Screen, lines: LineSummary[]): Promise<LineSummary | undefined> {
  const { units } = await get<Picture>("/api/live");
  const speakers = ({ id }: LineSummary): number => units.filter((unit) => unit.line === id).length;
  const busiest = [...lines].sort((a, b) => speakers(b) - speakers(a))[0];
  return lines.find(({ id }) => id === screen.query.get("line")) ?? busiest;
}

async function show(screen: Screen): Promise<void> {
  const lines = await listLines();
  const line = await chooseLine(screen, lines);
  const pulse = Object.assign(create("span", ""), { id: "live-pulse" });
  const trouble = create("p", "notice bad");
  Object.assign(trouble, { id: "live-trouble", role: "alert", hidden: true });
  const units = unitList();
  const places = {
    map: create("div", ""),
    side: create("div", "stack", units.element),
    below: create("div", "live-equipment"),
  };
  const alarms = Object.assign(card("Open alarms"), { id: "live-alarms" });
  const chart = create("section", "card live-chart", places.map);
  screen.root.append(
    heading(line?.name ?? "Live", ...lineChooser(lines, line?.id), pulse),
    trouble,
    create("div", "live-top", chart, places.side),
    alarms,
    places.below,
  );
  if (!line) {
    chart.append(create("p", "empty", "The gateway's settings list no line, so it can show only its units."));
  }
  const showLine = line && (await layOut(screen, line, places));

  await follow(screen, line?.id, (picture, unheardMs) => {
    const isHeard = unheardMs === undefined;
    const time = formatTime(picture.at_ms);
    pulse.replaceChildren(isHeard ? badge(`Live, ${time}`, "good") : badge("Not live", "bad"));
    const text = isHeard
      ? "The archive cannot be written, so new alarms and trips are not being stored. Check its disk."
      : `The gateway has not been heard since ${time}. Nothing on this page is current.`;
    trouble.hidden = isHeard && !picture.archive_failing;
    if (trouble.textContent !== text) {
      trouble.textContent = text;
    }
    const worstFirst = [...picture.units].sort((a, b) => Number(isAmiss(b)) - Number(isAmiss(a)));
    units.show(worstFirst.map((unit) => ({ unit, isHeard })));
    if (picture.lines[0]) {
      showLine?.(picture.lines[0]);
    }
  });
  await openAlarms(screen, alarms);
}

export const live: Feature = {
  views: [{ path: "live", title: "Live", menu: 10, show }],
  alarmLink: ({ equipment, subject }) => (equipment === "unit" && subject === "link" ? "#/live" : undefined),
};
