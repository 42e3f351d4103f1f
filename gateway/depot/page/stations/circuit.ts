import { capitalised, card, create, select } from "../shell/parts";
import { formatDuration } from "../shell/time";
import { Moment } from "./recording";
import { drawRung } from "./rung";
import {
  contactsOf,
  key,
  relayOf,
  suspectsOf,
  type Contact,
  type Rung,
  type Station,
  type StationAlarm,
} from "./station";
import { rankSuspects } from "./suspects";

export const everyRung = "*";
const mostHelpers = 16;

/** The chosen relay's rungs, and those of the variables in them that no sensor watches. */
export class Circuit {
  readonly element: HTMLElement;
  private readonly choice: HTMLSelectElement;
  private readonly body = create("div", "rungs");
  private shown = "";

  constructor(
    private readonly station: Station,
    choose: (name: string) => void,
  ) {
    const coils = [...new Set(station.rungs.map((rung) => rung.variable))];
    const options = coils.map((name): [string, string] => [name, name]);
    this.choice = select("rung", [["", "Choose a rung"], [everyRung, "Every rung"], ...options]);
    this.choice.ariaLabel = "Rung";
    this.choice.addEventListener("change", () => {
      choose(this.choice.value);
    });
    this.body.addEventListener("click", ({ target }) => {
      const name = target instanceof Element && target.closest<SVGElement>(".contact")?.dataset.variable;
      if (name) {
        choose(name);
      }
    });
    const legend = create(
      "p",
      "station-legend",
      create("span", "", create("i", "swatch power"), " power"),
      create("span", "", create("i", "swatch made"), " made contact"),
      create("span", "", create("i", "swatch alarmed"), " suspect, in the order to check"),
      create("span", "", create("em", "", "Italic"), ": no sensor, so as expected"),
    );
    this.element = card(
      "",
      create("div", "heading", create("h2", "", "Circuit"), this.choice),
      this.body,
      legend,
    );
  }

  rungsOf(chosen: string, moment: Moment): Rung[] {
    const { rungs } = this.station;
    if (chosen === everyRung) {
      return rungs;
    }
    const names = new Set([key(chosen)]);
    const found: Rung[] = [];
    // A set's iteration also visits what is added meanwhile.
    for (const name of names) {
      const own = rungs.filter((rung) => key(rung.variable) === name);
      found.push(...own);
      for (const { variable, element } of own.flatMap((rung) => contactsOf(rung.network))) {
        if (element === "contact" && !moment.recording.trace(variable, "seen") && names.size <= mostHelpers) {
          names.add(key(variable));
        }
      }
    }
    return found;
  }

  show(moment: Moment, chosen: string): void {
    const rungs = this.rungsOf(chosen, moment);
    const alarms = moment.alarms.filter(
      (alarm) => chosen === everyRung || key(relayOf(alarm)) === key(chosen),
    );
    const names = rungs.flatMap((rung) => [
      rung.variable,
      ...contactsOf(rung.network).map((one) => one.variable),
    ]);
    const states = names.map((name) => [moment.state(name), moment.isAssumed(name)]);
    const look = JSON.stringify([chosen, states, alarms.map(suspectsOf)]);
    if (look === this.shown) {
      return;
    }
    this.shown = look;
    const ranks = new Map(alarms.flatMap((alarm) => [...this.ranksOf(alarm, moment)]));
    const drawn = rungs.map((rung) =>
      create("figure", "", this.caption(rung.variable, rung.place), drawRung(rung, moment, ranks)),
    );
    const nothing =
      chosen === "" ? "Choose a relay on the rack." : `No rung drives ${chosen}: it is an input.`;
    this.body.replaceChildren(...(drawn.length > 0 ? drawn : [create("p", "empty", nothing)]));
    this.choice.value = chosen === everyRung ? chosen : (rungs[0]?.variable ?? "");
  }

  private ranksOf(alarm: StationAlarm, moment: Moment): Map<Contact, number> {
    const { recording } = moment;
    const isRecorded = alarm.raised_ms >= recording.from && alarm.raised_ms < recording.to;
    const raised = isRecorded ? new Moment(recording, alarm.raised_ms, "seen") : undefined;
    return rankSuspects(suspectsOf(alarm), this.rungsOf(relayOf(alarm), moment), raised);
  }

  private caption(name: string, place: string): HTMLElement {
    const variable = this.station.variables.find((one) => one.name === name);
    const [up, down] = [variable?.pick_up_window_ms ?? 0, variable?.drop_window_ms ?? 0];
    const windows = up > 0 ? `up within ${formatDuration(up)}, down within ${formatDuration(down)}` : "";
    const facts = [capitalised(variable?.purpose ?? ""), windows, place].filter(Boolean).join(" · ");
    return create("figcaption", "", create("b", "", name), " ", create("span", "muted", facts));
  }
}
