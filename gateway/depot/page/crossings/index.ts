import { get, path } from "../shell/api";
import { badge, button, card, create, facts, field, heading, inWords, link, select } from "../shell/parts";
import { table, type Column, type Content } from "../shell/parts";
import { formatDateTime } from "../shell/time";
import { href, type Alarm, type Feature, type Screen } from "../shell/view";
import { exitLoweringLimitMs, loweringLimitMs, seconds, showTrend, type Point } from "./trend";

interface Crossing {
  unit: string;
  crossing: string;
  open_alarms: number;
  critical_alarms: number;
  passages: number;
  last_passage_ms: number | null;
  last_lowering_ms: number | null;
}

type ItsAlarm = Pick<Alarm, "fault" | "severity" | "sentence" | "raised_ms" | "cleared_ms">;

interface Passage {
  at_ms: number;
  track: string;
  from: string | null;
  least_warning_ms: number;
  warning_ms: number | null;
  closed_ms: number | null;
  occupied_ms: number | null;
  lowering_ms: number | null;
  exit_lowering_ms: number | null;
  rising_ms: number | null;
}

const refreshMs = 5000;
const dayMs = 86_400_000;
const periods: [days: string, label: string][] = [
  ["", "All time"],
  ["365", "Last year"],
  ["30", "Last 30 days"],
  ["1", "Last day"],
];

function health({ open_alarms, critical_alarms }: Crossing): HTMLElement {
  if (critical_alarms > 0) {
    return badge("Critical fault", "bad");
  }
  return open_alarms > 0 ? badge("Needs attention", "warning") : badge("No open alarm", "good");
}

function moment(ms: number | null): string {
  return ms === null ? "–" : formatDateTime(ms);
}

function travel(ms: number | null, limitMs: number): Content {
  return ms !== null && ms > limitMs ? badge(`${seconds(ms)}, slow`, "bad") : seconds(ms);
}

function warning({ warning_ms, least_warning_ms }: Passage): Content {
  const isShort = warning_ms !== null && warning_ms < least_warning_ms;
  return isShort ? badge(`${seconds(warning_ms)}, short`, "bad") : seconds(warning_ms);
}

const crossingColumns: Column<Crossing>[] = [
  { title: "Crossing", cell: ({ unit, crossing }) => link(href(["crossings", unit, crossing]), crossing) },
  { title: "Unit", cell: (row) => row.unit },
  { title: "Alarms", cell: health },
  { title: "Passages", cell: (row) => String(row.passages), className: "number" },
  {
    title: "Last lowering",
    cell: (row) => travel(row.last_lowering_ms, loweringLimitMs),
    className: "number",
  },
  { title: "Last passage", cell: (row) => moment(row.last_passage_ms), className: "number" },
];

const alarmColumns: Column<ItsAlarm>[] = [
  { title: "Raised", cell: (alarm) => moment(alarm.raised_ms), className: "tight" },
  {
    title: "Ended",
    cell: ({ cleared_ms, severity }) =>
      cleared_ms === null ? badge("Open", severity === "critical" ? "bad" : "warning") : moment(cleared_ms),
    className: "tight",
  },
  { title: "Fault", cell: (alarm) => inWords(alarm.fault), className: "tight" },
  { title: "Class", cell: (alarm) => (alarm.severity === "critical" ? "Critical" : "Not critical") },
  { title: "What happened", cell: (alarm) => alarm.sentence },
];

const exitColumn: Column<Passage> = {
  title: "Exit side",
  cell: (row) => travel(row.exit_lowering_ms, exitLoweringLimitMs),
  className: "number",
};

const passageColumns: Column<Passage>[] = [
  { title: "At the road", cell: (row) => moment(row.at_ms), className: "tight" },
  { title: "Track", cell: (row) => row.track },
  { title: "From", cell: (row) => row.from?.toUpperCase() ?? "–" },
  { title: "Warning", cell: warning, className: "number" },
  { title: "Closed before", cell: (row) => seconds(row.closed_ms), className: "number" },
  { title: "On the road", cell: (row) => seconds(row.occupied_ms), className: "number" },
  { title: "Lowering", cell: (row) => travel(row.lowering_ms, loweringLimitMs), className: "number" },
  exitColumn,
  { title: "Rising", cell: (row) => seconds(row.rising_ms), className: "number" },
];

/** Shows what `load` gives, and again whenever that changes. */
async function follow<T>(screen: Screen, load: () => Promise<T>, show: (answer: T) => void): Promise<void> {
  let shown = "";
  const refresh = async (): Promise<void> => {
    const answer = await load();
    if (JSON.stringify(answer) !== shown) {
      shown = JSON.stringify(answer);
      show(answer);
    }
  };
  await refresh();
  screen.every(refreshMs, refresh);
}

async function showList(screen: Screen): Promise<void> {
  const list = card("");
  screen.root.append(heading("Level crossings"), list);
  const load = () => get<{ crossings: Crossing[] }>("/api/crossings");
  await follow(screen, load, ({ crossings }) => {
    list.replaceChildren(table(crossingColumns, crossings, { empty: "No unit watches a level crossing." }));
  });
}

async function listPassages(
  into: HTMLElement,
  address: string,
  short: boolean,
  newer: Passage[],
): Promise<void> {
  const query = { short, offset: newer.length };
  const { passages, more } = await get<{ passages: Passage[]; more: boolean }>(`${address}/passages`, query);
  const all = [...newer, ...passages];
  const hasExitSide = all.some((passage) => passage.exit_lowering_ms !== null);
  const columns = passageColumns.filter((column) => hasExitSide || column !== exitColumn);
  const empty = short ? "No warning has been short." : "No train has passed.";
  into.replaceChildren(table(columns, all, { empty }));
  if (more) {
    into.append(button("Show older", () => listPassages(into, address, short, all)));
  }
}

async function showCrossing(screen: Screen): Promise<void> {
  const [unit, id] = [screen.param("unit"), screen.param("crossing")];
  const address = path`/api/crossings/${unit}/${id}`;
  const days = select("days", periods, screen.query.get("days"));
  const only = select("only", [["", "All"], ["short", "With a short warning"]], screen.query.get("only"));
  const filters = create("div", "filters", field("Trend", days), field("Passages", only));
  filters.addEventListener("change", () => {
    location.hash = href(["crossings", unit, id], { days: days.value, only: only.value });
  });
  const [summary, alarms, passages] = [card(""), create("div", ""), create("div", "")];
  const load = () => get<Crossing & { alarms: ItsAlarm[] }>(address);
  await follow(screen, load, (crossing) => {
    summary.replaceChildren(
      facts([
        ["Alarms", health(crossing)],
        ["Unit", unit],
        ["Passages", String(crossing.passages)],
        ["Last passage", moment(crossing.last_passage_ms)],
        ["Last lowering", travel(crossing.last_lowering_ms, loweringLimitMs)],
      ]),
    );
    alarms.replaceChildren(table(alarmColumns, crossing.alarms, { empty: "It has raised no alarm." }));
  });
  screen.setTitle(`Crossing ${id}`);
  screen.root.append(heading(`Crossing ${id}`, filters), summary);
  const from = days.value === "" ? undefined : Date.now() - Number(days.value) * dayMs;
  showTrend(screen, (await get<{ points: Point[] }>(`${address}/trend`, { from })).points);
  screen.root.append(card("Alarms", alarms), card("Passages", passages));
  await listPassages(passages, address, only.value === "short", []);
}

export const crossings: Feature = {
  views: [
    { path: "crossings", title: "Crossings", menu: 60, show: showList },
    { path: "crossings/:unit/:crossing", title: "Crossing", show: showCrossing },
  ],
  alarmLink({ equipment, unit, detail }) {
    const id = (detail as { crossing?: unknown } | null)?.crossing;
    return equipment === "crossing" && typeof id === "string" ? href(["crossings", unit, id]) : undefined;
  },
};
