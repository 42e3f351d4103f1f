import { byId, part, setText } from "../../../common/web/dom";

/** The demo's answer to a move is still on its way for so long, and must not pull the handle back. */
const settlingMs = 1000;

/** A handle from 0 to 1, which follows the train's own unless someone is moving it. */
export class Handle {
  private readonly input: HTMLInputElement;
  private movedAt = -Infinity;

  constructor(id: string, onMove: (share: number) => void) {
    this.input = byId(id, HTMLInputElement);
    this.input.addEventListener("input", () => {
      this.movedAt = performance.now();
      onMove(this.input.valueAsNumber / 100);
    });
  }

  show(share: number): void {
    const percent = Math.round(share * 100);
    setText(`${this.input.id}-value`, `${percent} %`);
    if (performance.now() - this.movedAt > settlingMs) {
      this.input.valueAsNumber = percent;
    }
  }
}

/** Buttons of which the one that is in force is lit. */
export class Choice {
  private readonly buttons: HTMLButtonElement[];

  constructor(id: string, onChoose: (value: string) => void) {
    this.buttons = [...part(id).querySelectorAll("button")];
    for (const button of this.buttons) {
      button.addEventListener("click", () => {
        onChoose(button.value);
      });
    }
  }

  show(value: string | undefined): void {
    for (const button of this.buttons) {
      button.setAttribute("aria-pressed", String(button.value === value));
    }
  }
}
