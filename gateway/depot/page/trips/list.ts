import { get, post } from "../shell/api";
import { badge, button, card, create, field, heading, input, link } from "../shell/parts";
import { messageOf, report, select, table, type Column } from "../shell/parts";
import { formatDateTime, formatDuration, startOfDay } from "../shell/time";
import { href, may, type Screen } from "../shell/view";
import {
  findingBadge,
  findingKinds,
  formatDistance,
  recordBadges,
  type Entry,
  type FindingKind,
} from "./trip";

const pageSize = 50;
const largestFile = 128 * 2 ** 20;

interface Choices {
  units: string[];
  drivers: string[] | null;
}

interface Receipt {
  trip: number;
  fault: string | null;
  sentence: string;
}

function whatHappened(entry: Entry): HTMLElement[] {
  const counts = Object.entries(entry.finding_counts) as [FindingKind, number][];
  return entry.gravest
    ? [
        create("div", "", ...counts.map(([kind, count]) => findingBadge(kind, count))),
        create("div", "trip-gist", entry.gravest.sentence),
      ]
    : [create("span", "muted", "Nothing found")];
}

function columns(hidesDrivers: boolean): Column<Entry>[] {
  const began = (entry: Entry): HTMLElement =>
    link(href(["trips", entry.id]), formatDateTime(entry.started_ms));
  const driver: Column<Entry> = {
    title: "Driver",
    cell: ({ drivers }) => (drivers?.length ? drivers.join(", ") : "–"),
  };
  const review = (entry: Entry): HTMLElement[] => (entry.review ? [badge("Reviewed", "good")] : []);
  return [
    { title: "Began", cell: began, className: "tight" },
    { title: "Locomotive", cell: (entry) => create("b", "", entry.unit), className: "tight" },
    ...(hidesDrivers ? [] : [driver]),
    { title: "Lasted", cell: (entry) => formatDuration(entry.duration_ms), className: "number" },
    { title: "Ran", cell: (entry) => formatDistance(entry.distance_m), className: "number" },
    { title: "What happened", cell: whatHappened },
    { title: "State", cell: (entry) => [...review(entry), ...recordBadges(entry)] },
  ];
}

function filterForm(query: URLSearchParams, { units, drivers }: Choices): HTMLFormElement {
  // What the address asks for stays on offer, even if no trip has it.
  const among = (name: string, all: string[]): HTMLElement => {
    const values = [...new Set(["", ...all, query.get(name) ?? ""])];
    return select(
      name,
      values.map((value) => [value, value || "All"]),
      query.get(name),
    );
  };
  const kinds = Object.entries(findingKinds).map(([kind, [title]]): [string, string] => [kind, title]);
  const findings: [string, string][] = [
    ["", "All trips"],
    ["any", "Any finding"],
    ...kinds,
    ["none", "No finding"],
  ];
  const reviews: [string, string][] = [
    ["", "All"],
    ["false", "Not yet reviewed"],
    ["true", "Reviewed"],
  ];
  return create(
    "form",
    "filters",
    field("Locomotive", among("unit", units)),
    ...(drivers ? [field("Driver", among("driver", drivers))] : []),
    field("From", input("date", "from", query.get("from"))),
    field("To", input("date", "to", query.get("to"))),
    field("Finding", select("finding", findings, query.get("finding"))),
    field("Review", select("reviewed", reviews, query.get("reviewed"))),
  );
}

function fetchPage(chosen: Record<string, string>, page: number): Promise<{ total: number; trips: Entry[] }> {
  const { finding = "", from = "", to = "" } = chosen;
  const isBroad = finding === "any" || finding === "none";
  return get("/api/trips", {
    ...chosen,
    from: startOfDay(from),
    to: startOfDay(to, 1),
    finding: isBroad ? undefined : finding,
    has_findings: isBroad ? finding === "any" : undefined,
    offset: page * pageSize,
    limit: pageSize,
  });
}

async function importFile(file: File): Promise<HTMLElement> {
  try {
    if (file.size > largestFile) {
      throw new Error("it is larger than 128 MiB; use the command railward trip import");
    }
    const { trip, fault, sentence } = await post<Receipt>("/api/trips", file);
    const open = link(href(["trips", trip]), "Open it");
    return create("p", `notice ${fault === null ? "good" : "warning"}`, `${file.name}: ${sentence} `, open);
  } catch (failure) {
    return create("p", "notice bad", `${file.name}: ${messageOf(failure)}`);
  }
}

function importTools(receipts: HTMLElement, done: () => Promise<void>): HTMLElement[] {
  const chooser = Object.assign(input("file", "trips"), { multiple: true, hidden: true });
  const importAll = async (files: File[]): Promise<void> => {
    receipts.hidden = false;
    receipts.replaceChildren();
    for (const file of files) {
      const waiting = receipts.appendChild(create("p", "notice info", `Importing ${file.name}…`));
      waiting.replaceWith(await importFile(file));
    }
    await done();
  };
  chooser.addEventListener("change", () => {
    importAll([...(chooser.files ?? [])]).catch(report);
    chooser.value = "";
  });
  return [chooser, button("Import trip files…", chooser.click.bind(chooser))];
}

export async function showList(screen: Screen): Promise<void> {
  const form = filterForm(screen.query, await get<Choices>("/api/trip-filters"));
  const receipts = Object.assign(create("div", "stack"), { hidden: true, role: "status" });
  const rows = create("div", "trip-list");
  const count = Object.assign(create("span", "muted"), { id: "trip-count", role: "status" });
  let page = Math.max(0, Math.trunc(Number(screen.query.get("page"))) - 1) || 0;
  let [asked, shown] = [0, ""];

  const load = async (): Promise<void> => {
    const chosen = Object.fromEntries(new FormData(form)) as Record<string, string>;
    const turn = ++asked;
    const { total, trips } = await fetchPage(chosen, page);
    if (turn !== asked) {
      return;
    }
    if (trips.length === 0 && page > 0) {
      return turnTo(Math.max(0, Math.ceil(total / pageSize) - 1));
    }
    const first = page * pageSize;
    screen.setQuery({ ...chosen, page: page > 0 ? page + 1 : undefined });
    count.textContent = total > 0 ? `Trips ${first + 1} to ${first + trips.length} of ${total}` : "";
    newer.disabled = page === 0;
    older.disabled = first + pageSize >= total;
    // Unchanged rows are left alone, and keep the keyboard's place.
    if (shown !== JSON.stringify(trips)) {
      shown = JSON.stringify(trips);
      const onPick = (entry: Entry): string => (location.hash = href(["trips", entry.id]));
      rows.replaceChildren(
        table(columns(screen.user.hides_drivers), trips, { empty: "No trip fits.", onPick }),
      );
    }
  };
  const turnTo = (wanted: number): Promise<void> => {
    page = wanted;
    return load();
  };
  const newer = button("Newer", () => turnTo(page - 1));
  const older = button("Older", () => turnTo(page + 1));
  form.addEventListener("change", () => void turnTo(0).catch(report));
  form.addEventListener("submit", (event) => {
    event.preventDefault();
  });

  const tools = may(screen.user, "reviewer") ? importTools(receipts, load) : [];
  const pager = create("div", "heading trip-pager", count, create("div", "tools", newer, older));
  screen.root.append(heading("Trips", ...tools), receipts, form, card("", rows, pager));
  await load();
  screen.every(5000, load);
}
