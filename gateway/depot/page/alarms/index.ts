import { get, path, post } from "../shell/api";
import { badge, button, card, create, field, heading, inWords, link, select, table } from "../shell/parts";
import type { Column, Content } from "../shell/parts";
import { formatDateTime, formatDuration } from "../shell/time";
import { alarmLink, href, may, type Alarm, type Feature, type Screen } from "../shell/view";

interface Page {
  alarms: Alarm[];
  more: boolean;
  open: number;
}

const states = {
  open: ["Open", "No alarm is open."],
  unacknowledged: ["Not acknowledged", "Every alarm has been acknowledged."],
  past: ["Past", "No alarm has ended."],
} as const;

const equipments = ["unit", "relay", "sensor", "frame", "crossing", "circuit"];

function described(alarm: Alarm): Content[] {
  const address = alarmLink(alarm);
  const isHere = address === undefined || location.hash.startsWith(address);
  return isHere ? [alarm.sentence] : [alarm.sentence, " ", link(address, "Show")];
}

function acknowledgement(screen: Screen, alarm: Alarm, refresh: () => Promise<void>): Content[] {
  if (alarm.acknowledged_ms !== null) {
    const when = create("small", "muted", formatDateTime(alarm.acknowledged_ms));
    return [create("div", "", alarm.acknowledged_by ?? ""), when];
  }
  const acknowledge = (): Promise<unknown> =>
    post(path`/api/alarms/${alarm.id}/acknowledge`).finally(refresh);
  return [may(screen.user, "reviewer") ? button("Acknowledge", acknowledge) : "No"];
}

function columns(screen: Screen, refresh: () => Promise<void>): Column<Alarm>[] {
  const lasted = ({ raised_ms, cleared_ms }: Alarm): Content =>
    cleared_ms === null ? "Still open" : formatDuration(Math.max(0, cleared_ms - raised_ms));
  const what = ({ equipment, subject, unit }: Alarm): Content[] => [
    create("div", "", equipment === "unit" ? `Unit ${unit}` : `${inWords(equipment)} ${subject}`),
    create("small", "muted", equipment === "unit" ? subject : `unit ${unit}`),
  ];
  return [
    {
      title: "Severity",
      cell: ({ severity }) => badge(inWords(severity), severity === "critical" ? "bad" : "warning"),
    },
    { title: "Raised", cell: (alarm) => formatDateTime(alarm.raised_ms), className: "tight" },
    { title: "Equipment", cell: what, className: "tight" },
    { title: "Fault", cell: described },
    { title: "Lasted", cell: lasted, className: "tight" },
    { title: "Acknowledged", cell: (alarm) => acknowledgement(screen, alarm, refresh), className: "tight" },
  ];
}

/** Keeps a table of alarms up to date. `onward` is what leads to those that do not fit. */
async function keepListed(
  screen: Screen,
  into: HTMLElement,
  query: Record<string, string | number | null>,
  empty: string,
  onward: (last: Alarm) => Content,
): Promise<void> {
  const body = into.appendChild(create("div", ""));
  let shown = "";
  const refresh = async (): Promise<void> => {
    const { alarms, more } = await get<Page>("/api/alarms", query);
    // An unchanged table keeps the focus.
    if (shown !== JSON.stringify([alarms, more])) {
      shown = JSON.stringify([alarms, more]);
      const rest = more ? alarms.slice(-1).map((last) => create("p", "", onward(last))) : [];
      body.replaceChildren(table(columns(screen, refresh), alarms, { empty }), ...rest);
    }
  };
  screen.every(2000, refresh);
  await refresh();
}

/** For the live view. */
export function openAlarms(screen: Screen, into: HTMLElement): Promise<void> {
  const onward = (): Content => link("#/alarms", "All open alarms");
  return keepListed(screen, into, { state: "open", limit: 8 }, states.open[1], onward);
}

async function show(screen: Screen): Promise<void> {
  const asked = screen.query.get("state");
  const state = asked === "past" || asked === "unacknowledged" ? asked : "open";
  const filters = { state, equipment: screen.query.get("equipment"), unit: screen.query.get("unit") };
  const go = (change: object): string => (location.hash = href(["alarms"], { ...filters, ...change }));

  const tabs = Object.entries(states).map(([name, [label]]) =>
    Object.assign(button(label, () => go({ state: name })), { ariaPressed: String(name === state) }),
  );
  const kinds = equipments.map((name): [string, string] => [name, inWords(name)]);
  const equipment = select("equipment", [["", "All"], ...kinds], filters.equipment);
  equipment.addEventListener("change", () => go({ equipment: equipment.value }));
  const list = Object.assign(card(""), { id: "alarms" });
  const choices = create("div", "filters", ...tabs, field("Equipment", equipment));
  screen.root.append(heading("Alarms"), choices, list);

  const isFiltered = filters.equipment !== null || filters.unit !== null;
  const empty = isFiltered ? "No alarm fits." : states[state][1];
  const older = ({ id }: Alarm): Content =>
    link(href(["alarms"], { ...filters, before: id }), "Older alarms");
  await keepListed(screen, list, { ...filters, before: screen.query.get("before") }, empty, older);
}

async function countOpen(): Promise<number> {
  return (await get<Page>("/api/alarms", { state: "open", limit: 0 })).open;
}

export const alarms: Feature = {
  views: [{ path: "alarms", title: "Alarms", menu: 20, count: countOpen, show }],
};
