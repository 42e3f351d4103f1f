// A button for each breakdown, under the fault that it leads to.
import { create, part } from "../../../common/web/dom";
import type { Breakdown, Fault } from "./messages";
import { button, inWords, setPressed } from "./parts";

export class Board {
  private readonly buttons = new Map<Breakdown, HTMLElement>();

  constructor(id: string, breakdowns: Breakdown[], toggle: (breakdown: Breakdown, isSet: boolean) => void) {
    const add = (breakdown: Breakdown): HTMLElement => {
      const made = button(breakdown.title, () => {
        toggle(breakdown, made.getAttribute("aria-pressed") === "true");
      });
      this.buttons.set(breakdown, made);
      return made;
    };
    const rows = [...new Set(breakdowns.map((breakdown) => breakdown.shows_as))].flatMap((fault) => [
      create("h3", "", inWords(fault || "unsupervised")),
      create("div", "", ...breakdowns.filter((breakdown) => breakdown.shows_as === fault).map(add)),
    ]);
    part(id).replaceChildren(...rows);
  }

  show(faults: Fault[]): void {
    for (const [breakdown, element] of this.buttons) {
      const isSet = faults.some((set) => set.part === breakdown.part && set.defect === breakdown.defect);
      setPressed(element, isSet);
    }
  }
}
