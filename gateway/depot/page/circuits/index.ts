import { get } from "../shell/api";
import {
  badge,
  button,
  card,
  create,
  facts,
  heading,
  inWords,
  link,
  table,
  type Column,
  type Content,
} from "../shell/parts";
import { formatDateTime, formatDuration } from "../shell/time";
import { href, type Alarm, type Feature, type Screen } from "../shell/view";
import { criteriaCards, versionOf } from "./criteria";
import { addressOf, figure, passagesOf, type Circuit, type Passage, type Standing } from "./data";
import { showEvidence } from "./evidence";
import { median, plotTrend, residuals } from "./trend";

interface Summary extends Circuit {
  last_ms: number | null;
  passages: number;
  poor_shunts: number;
  lost_by_relay: number;
  highest_residual_mv: number | null;
  open_faults: string[];
}

const periods: [days: string, label: string][] = [
  ["7", "Week"],
  ["30", "Month"],
  ["183", "6 months"],
  ["all", "All"],
];

function faultBadges(faults: string[]): Content[] {
  const tone = (fault: string): "warning" | "bad" => (fault === "poor_shunt" ? "warning" : "bad");
  return faults.length === 0 ? ["None"] : faults.map((fault) => badge(inWords(fault), tone(fault)));
}

const summaryColumns: Column<Summary>[] = [
  { title: "Circuit", cell: ({ unit, name }) => link(href(["circuits", unit, name]), name) },
  { title: "Unit", cell: (row) => row.unit },
  { title: "Carrier", cell: (row) => figure(row.carrier_hz, "Hz"), className: "number" },
  { title: "Open alarms", cell: (row) => faultBadges(row.open_faults) },
  { title: "Passages", cell: (row) => String(row.passages), className: "number" },
  { title: "Poor shunts", cell: (row) => String(row.poor_shunts), className: "number" },
  { title: "Lost by the relay", cell: (row) => String(row.lost_by_relay), className: "number" },
  { title: "Highest residual", cell: (row) => figure(row.highest_residual_mv, "mV"), className: "number" },
  {
    title: "Last passage",
    cell: ({ last_ms }) => (last_ms === null ? "–" : formatDateTime(last_ms)),
    className: "tight",
  },
  { title: "Criteria", cell: versionOf },
];

const passageColumns: Column<Passage>[] = [
  { title: "Time", cell: (row) => formatDateTime(row.atMs), className: "tight" },
  { title: "Occupied", cell: (row) => formatDuration(row.lengthMs), className: "number" },
  { title: "Residual", cell: (row) => figure(row.residualMv, "mV"), className: "number" },
  { title: "C1", cell: (row) => figure(row.harmonicDb, "dB"), className: "number" },
  {
    title: "",
    cell: (row) =>
      row.isLost ? badge("Lost by the relay", "bad") : row.isPoor ? badge("Poor shunt", "warning") : "",
  },
];

function signalLink(alarm: Alarm): string | undefined {
  return alarm.fault === "train_lost" ? href(["circuits", alarm.unit, alarm.subject, alarm.id]) : undefined;
}

const alarmColumns: Column<Alarm>[] = [
  { title: "Raised", cell: (alarm) => formatDateTime(alarm.raised_ms), className: "tight" },
  {
    title: "Fault",
    cell: ({ fault, severity }) => badge(inWords(fault), severity === "critical" ? "bad" : "warning"),
  },
  {
    title: "Lasted",
    cell: ({ raised_ms, cleared_ms }) =>
      cleared_ms === null ? "Still open" : formatDuration(cleared_ms - raised_ms),
  },
  {
    title: "",
    cell: (alarm) => {
      const address = signalLink(alarm);
      return address === undefined ? "" : link(address, "See the signal");
    },
  },
];

async function showList(screen: Screen): Promise<void> {
  const { circuits } = await get<{ circuits: Summary[] }>("/api/circuits");
  const empty = "No trackside unit has reported a track circuit.";
  screen.root.append(
    heading("Track circuits"),
    card("The last 30 days", table(summaryColumns, circuits, { empty })),
  );
}

function summaryOf(passages: Passage[]): HTMLElement {
  const measured = residuals(passages);
  return facts([
    ["Passages", String(passages.length)],
    ["Median residual", figure(median(measured), "mV")],
    [
      "Highest residual",
      figure(measured.length > 0 ? measured.reduce((a, b) => Math.max(a, b)) : null, "mV"),
    ],
    ["Poor shunts", String(passages.filter(({ isPoor }) => isPoor).length)],
    ["Lost by the relay", String(passages.filter(({ isLost }) => isLost).length)],
  ]);
}

async function showCircuit(screen: Screen): Promise<void> {
  const [unit, name] = [screen.param("unit"), screen.param("circuit")];
  const period = screen.query.get("days") ?? "183";
  const standing = await get<Standing>(addressOf({ unit, name }));
  const [{ passages, more }, { alarms }] = await Promise.all([
    passagesOf(
      standing.circuit,
      Number(period) > 0 ? Math.round(Date.now() - Number(period) * 86_400_000) : undefined,
    ),
    get<{ alarms: Alarm[] }>("/api/alarms", { unit, equipment: "circuit", subject: name, limit: 10 }),
  ]);
  const choices = periods.map(([days, label]) => {
    const choice = button(label, () => (location.hash = href(["circuits", unit, name], { days })));
    return Object.assign(choice, { ariaPressed: String(days === period) });
  });
  const trend = create(
    "div",
    "",
    passages.length === 0 ? create("p", "empty", "No train has passed in this period.") : "",
  );
  const summary = Object.assign(summaryOf(passages), { id: "circuit-summary" });
  const cut = more
    ? [create("p", "notice info", `Only the newest ${passages.length} passages are shown.`)]
    : [];
  screen.setTitle(`Track circuit ${name}`);
  screen.root.append(
    heading(`Track circuit ${name} of ${unit}, ${figure(standing.circuit.carrier_hz, "Hz")}`, ...choices),
    ...alarms
      .filter(({ cleared_ms }) => cleared_ms === null)
      .map(({ severity, sentence }) =>
        create("p", `notice ${severity === "critical" ? "bad" : "warning"}`, sentence),
      ),
    card("Residual voltage of each passage", create("div", "stack", summary, trend, ...cut)),
    create(
      "div",
      "columns",
      card("Latest passages", table(passageColumns, passages.slice(-10).reverse(), { empty: "None." })),
      card("Latest alarms", table(alarmColumns, alarms, { empty: "None." })),
    ),
    criteriaCards(screen, standing),
  );
  if (passages.length > 0) {
    plotTrend(screen, trend, passages, standing.circuit.criteria);
  }
}

export const circuits: Feature = {
  views: [
    { path: "circuits", title: "Circuits", menu: 70, show: showList },
    { path: "circuits/:unit/:circuit", title: "Track circuit", show: showCircuit },
    { path: "circuits/:unit/:circuit/:alarm", title: "The signal of an alarm", show: showEvidence },
  ],
  alarmLink: (alarm) =>
    alarm.equipment === "circuit"
      ? (signalLink(alarm) ?? href(["circuits", alarm.unit, alarm.subject]))
      : undefined,
};
