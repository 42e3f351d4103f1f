import "./style.css";

import { get, path, post, withQuery } from "../shell/api";
import {
  badge,
  card,
  create,
  field,
  heading,
  input,
  link,
  messageOf,
  table,
  type Column,
} from "../shell/parts";
import { formatDateTime } from "../shell/time";
import { href, may, type Alarm, type Feature, type Screen } from "../shell/view";
import { relayOf, type Detail } from "./station";
import { showStation } from "./view";

interface Listed {
  name: string;
  unit: string | null;
  last_event_ms: number | null;
  open_alarms: number;
}

interface Delivery {
  station: string;
  stored: number;
  repeats: number;
  warnings?: string[];
}

const columns: Column<Listed>[] = [
  { title: "Station", cell: ({ name }) => link(href(["stations", name]), name) },
  { title: "Source", cell: ({ unit }) => (unit === null ? "Another maker's logger" : `Unit ${unit}`) },
  {
    title: "Last event",
    cell: ({ last_event_ms: ms }) => (ms === null ? "–" : formatDateTime(ms)),
    className: "tight",
  },
  {
    title: "Open alarms",
    cell: ({ open_alarms: count }) => (count > 0 ? badge(String(count), "bad") : "None"),
  },
];

function importCard(imported: () => Promise<void>): HTMLElement {
  const station = Object.assign(input("text", "station"), { required: true, maxLength: 100 });
  const file = Object.assign(input("file", "file"), { required: true });
  const offset = Object.assign(input("text", "offset"), { placeholder: "+00:00", size: 8 });
  const outcome = Object.assign(create("div", "import-outcome"), { role: "status" });
  const form = create(
    "form",
    "filters",
    field("Station", station),
    field("CSV file", file),
    field("Its clock, from UTC", offset),
    create("button", "primary", "Import"),
  );
  const send = async (): Promise<void> => {
    outcome.replaceChildren(create("p", "notice quiet", "Importing…"));
    const address = withQuery(path`/api/stations/${station.value.trim()}/import`, {
      utc_offset: offset.value.trim(),
    });
    const { station: name, stored, repeats, warnings = [] } = await post<Delivery>(address, file.files?.[0]);
    const opening = link(href(["stations", name]), name);
    outcome.replaceChildren(
      create("p", "notice good", opening, `: ${stored} stored, ${repeats} there already.`),
      ...warnings.map((warning) => create("p", "notice warning", `Warning: ${warning}.`)),
    );
    await imported();
  };
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    send().catch((failure: unknown) => {
      outcome.replaceChildren(create("p", "notice bad", messageOf(failure)));
    });
  });
  const help =
    "The file needs the columns time, relay and state. Events that are stored already are left out.";
  return card(
    "Import another maker's log",
    create("div", "stack", create("span", "muted", help), form, outcome),
  );
}

async function showList(screen: Screen): Promise<void> {
  const list = card("");
  const load = async (): Promise<void> => {
    const { stations } = await get<{ stations: Listed[] }>("/api/stations");
    list.replaceChildren(
      table(columns, stations, { empty: "No unit or logger has reported a station yet." }),
    );
  };
  screen.root.append(
    heading("Stations"),
    list,
    ...(may(screen.user, "maintainer") ? [importCard(load)] : []),
  );
  await load();
}

function alarmLink({ equipment, subject, detail, raised_ms: at }: Alarm): string | undefined {
  const known = (detail ?? {}) as Detail;
  return ["relay", "sensor"].includes(equipment) && typeof known.station === "string"
    ? href(["stations", known.station], { relay: relayOf({ detail: known, subject }), at })
    : undefined;
}

export const stations: Feature = {
  views: [
    { path: "stations", title: "Stations", menu: 50, show: showList },
    { path: "stations/:name", title: "Station", show: showStation },
  ],
  alarmLink,
};
