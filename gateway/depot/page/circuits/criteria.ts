import { get, post } from "../shell/api";
import {
  badge,
  button,
  card,
  create,
  facts,
  field,
  input,
  inWords,
  table,
  type Column,
  type Tone,
} from "../shell/parts";
import { formatDateTime } from "../shell/time";
import { may, type Screen } from "../shell/view";
import { addressOf, type Circuit, type Standing, type Update } from "./data";

const criteriaShown: [key: string, label: string, unit: string][] = [
  ["occupied_below_mv", "Occupied below", " mV"],
  ["clear_above_mv", "Clear above", " mV"],
  ["poor_shunt_mv", "Poor shunt above", " mV"],
  ["sigmas", "Harmonic above the mean", " σ"],
  ["least_rise_db", "Least rise", " dB"],
  ["least_harmonic_mv", "Least harmonic", " mV"],
  ["interference_factor", "Interference factor", ""],
  ["persistence_s", "Persistence", " s"],
  ["release_s", "Release", " s"],
];

const tones: Record<Update["state"], Tone> = {
  waiting: "info",
  accepted: "good",
  refused: "bad",
  superseded: "quiet",
};

const columns: Column<Update>[] = [
  { title: "Version", cell: (update) => String(update.version), className: "number" },
  { title: "Signed by", cell: (update) => update.signer },
  { title: "Handed in", cell: (update) => `${formatDateTime(update.handed_ms)} by ${update.handed_by}` },
  {
    title: "State",
    cell: ({ state, why }) => [badge(inWords(state), tones[state]), why === null ? "" : ` ${why}`],
  },
];

export function versionOf({ version, signer }: Circuit): string {
  if (version === null) {
    return "Not reported";
  }
  return signer === null ? "The defaults" : `Version ${version}, signed by ${signer}`;
}

function handInForm(circuit: Circuit, handedIn: () => Promise<void>): HTMLElement {
  const file = input("file", "update");
  const handIn = async (): Promise<void> => {
    const chosen = file.files?.[0];
    if (!chosen) {
      throw new Error("choose the file that “railward circuit sign” has written");
    }
    await post(`${addressOf(circuit)}/updates`, chosen);
    file.value = "";
    await handedIn();
  };
  return create("div", "filters", field("A signed update", file), button("Hand in", handIn, "primary"));
}

/** The criteria in force and the updates, which it keeps up to date. */
export function criteriaCards(screen: Screen, first: Standing): HTMLElement {
  const inForce = card("");
  const updates = create("div", "");
  inForce.id = "circuit-criteria";
  updates.id = "circuit-updates";
  let shown = "";
  const show = (standing: Standing): void => {
    if (JSON.stringify(standing) === shown) {
      return;
    }
    shown = JSON.stringify(standing);
    const { criteria } = standing.circuit;
    inForce.replaceChildren(
      create(
        "h2",
        "",
        `Criteria in force: ${versionOf(standing.circuit).replace(/^./, (first) => first.toLowerCase())}`,
      ),
      facts(
        criteria ? criteriaShown.map(([key, label, unit]) => [label, `${criteria[key] ?? "–"}${unit}`]) : [],
      ),
    );
    updates.replaceChildren(table(columns, standing.updates, { empty: "None has been handed in." }));
  };
  const refresh = async (): Promise<void> => {
    show(await get<Standing>(addressOf(first.circuit)));
  };
  show(first);
  screen.every(2000, refresh);
  const form = may(screen.user, "maintainer") ? [handInForm(first.circuit, refresh)] : [];
  return create("div", "columns", inForce, card("Updates", create("div", "stack", updates, ...form)));
}
