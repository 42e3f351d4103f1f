import { create, part } from "../../../common/web/dom";

/** "barrier_position" as "Barrier position". */
export function inWords(name: string): string {
  return name.charAt(0).toUpperCase() + name.slice(1).replace(/_/g, " ");
}

/** "3:07" */
export function clock(seconds: number): string {
  return `${Math.floor(seconds / 60)}:${String(Math.floor(seconds % 60)).padStart(2, "0")}`;
}

export function button(label: Node | string, action: () => void, className = ""): HTMLButtonElement {
  const made = create("button", className, label);
  made.type = "button";
  made.addEventListener("click", action);
  return made;
}

export function setPressed(element: Element, isPressed: boolean): void {
  element.setAttribute("aria-pressed", String(isPressed));
}

const filledFrom = new Map<string, string>();

/** Fills an element afresh only when its data has changed, so that focus and scrolling stay. */
export function fill<Data>(id: string, data: Data, make: (data: Data) => (Node | string)[]): void {
  const text = JSON.stringify(data);
  if (filledFrom.get(id) !== text) {
    filledFrom.set(id, text);
    part(id).replaceChildren(...make(data));
  }
}
