import { create } from "../shell/parts";
import type { Moment } from "./recording";
import { key, type State, type Variable } from "./station";

const arrows = { up: "▲", down: "▼", unknown: "?" };

function mark(witness: string, state: State | undefined): HTMLElement[] {
  return state ? [create("span", `${witness} ${state}`, arrows[state])] : [];
}

/** The relays on their shelves, each with its seen and expected states. */
export class Rack {
  readonly element = create("div", "rack");
  private readonly relays: { variable: Variable; tile: HTMLElement; states: HTMLElement }[] = [];

  constructor(variables: Variable[], choose: (name: string) => void) {
    const shelves = new Map<string, HTMLElement>();
    for (const variable of variables.filter(({ shelf, role }) => shelf !== "" || role === "relay")) {
      const states = create("span", "states");
      const tile = create("button", "relay", create("b", "", variable.name), states);
      Object.assign(tile, { type: "button", title: variable.purpose });
      tile.dataset.relay = variable.name;
      tile.addEventListener("click", () => {
        choose(variable.name);
      });
      const shelf = shelves.get(variable.shelf) ?? create("div", "shelf");
      shelves.set(variable.shelf, shelf);
      shelf.append(tile);
      this.relays.push({ variable, tile, states });
    }
    for (const [name, shelf] of shelves) {
      this.element.append(create("h3", "", name || "Other relays"), shelf);
    }
  }

  show(moment: Moment, chosen: string): void {
    const alarmed = new Set(moment.alarms.map((alarm) => key(alarm.subject)));
    for (const { variable, tile, states } of this.relays) {
      const { name } = variable;
      const [seen, expected] = [moment.by("seen", name), moment.by("expected", name)];
      const hasAlarm = alarmed.has(key(name));
      const told = [name, seen && `seen ${seen}`, expected && `expected ${expected}`, hasAlarm && "alarm"];
      const label = told.filter(Boolean).join(", ");
      if (tile.ariaLabel !== label) {
        tile.ariaLabel = label;
        tile.classList.toggle("alarmed", hasAlarm);
        tile.classList.toggle(
          "differs",
          [seen, expected].includes("up") && [seen, expected].includes("down"),
        );
        states.replaceChildren(
          ...mark("seen", seen ?? (expected ? undefined : "unknown")),
          ...mark("expected", expected),
        );
      }
      tile.ariaCurrent = key(name) === key(chosen) ? "true" : null;
    }
  }
}

export function rackLegend(): HTMLElement {
  const entry = (symbol: HTMLElement[], text: string): HTMLElement =>
    create("span", "", ...symbol, ` ${text}`);
  return create(
    "p",
    "station-legend",
    entry([...mark("seen", "up"), ...mark("seen", "down")], "seen up, down"),
    entry([...mark("expected", "up"), ...mark("expected", "down")], "expected"),
    entry([create("i", "swatch differs")], "they differ"),
    entry([create("i", "swatch alarmed")], "alarm"),
  );
}
