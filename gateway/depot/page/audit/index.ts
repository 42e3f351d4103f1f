import { get } from "../shell/api";
import { button, card, create, field, heading, input, table, type Column } from "../shell/parts";
import { formatDateTime, startOfDay } from "../shell/time";
import { href, type Feature, type Screen } from "../shell/view";

interface Entry {
  at_ms: number;
  user: string;
  address: string;
  action: string;
  subject: string;
  detail: string;
}

const columns: Column<Entry>[] = [
  { title: "Time", cell: (entry) => formatDateTime(entry.at_ms), className: "tight" },
  { title: "Who", cell: (entry) => entry.user || "–" },
  { title: "From", cell: (entry) => entry.address, className: "tight" },
  { title: "Action", cell: (entry) => entry.action, className: "tight" },
  { title: "Subject", cell: (entry) => entry.subject },
  { title: "Detail", cell: (entry) => entry.detail },
];

async function show(screen: Screen): Promise<void> {
  const user = input("search", "user", screen.query.get("user"));
  const day = input("date", "day", screen.query.get("day"));
  const list = card("");
  const submit = create("button", "", "Show");
  const filters = create("form", "filters", field("Who", user), field("Day", day), submit);
  screen.root.append(heading("Audit"), filters, list);

  const load = async (earlier: Entry[] = []): Promise<void> => {
    const { entries, more } = await get<{ entries: Entry[]; more: boolean }>("/api/audit", {
      user: screen.query.get("user"),
      from: startOfDay(screen.query.get("day") ?? ""),
      to: startOfDay(screen.query.get("day") ?? "", 1),
      offset: earlier.length,
    });
    const all = [...earlier, ...entries];
    list.replaceChildren(table(columns, all, { empty: "Nothing has been audited that fits." }));
    if (more) {
      list.append(button("Show older", () => load(all)));
    }
  };
  filters.addEventListener("submit", (event) => {
    event.preventDefault();
    location.hash = href(["audit"], { user: user.value.trim(), day: day.value });
  });
  await load();
}

export const audit: Feature = { views: [{ path: "audit", title: "Audit", menu: 90, role: "admin", show }] };
