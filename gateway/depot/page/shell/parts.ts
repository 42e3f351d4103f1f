// The pieces that views are made of. Every string stays text.
import { create } from "../../../../common/web/dom";

export { create };

export type Content = Node | string;
export type Tone = "good" | "warning" | "bad" | "info" | "quiet";

/** A colour of the style sheet, such as "bad" or "series-1", for a canvas. */
export function colour(name: string): string {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}

/** "no_end_position" as "No end position". */
export function inWords(name: string): string {
  return capitalised(name.replaceAll("_", " "));
}

export function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** The view's title, with its tools on the right. */
export function heading(title: string, ...tools: Content[]): HTMLElement {
  return create("div", "heading", create("h1", "", title), create("div", "tools", ...tools));
}

export function card(title: string, ...content: Content[]): HTMLElement {
  return create("section", "card", ...(title === "" ? [] : [create("h2", "", title)]), ...content);
}

export function badge(text: string, tone: Tone): HTMLElement {
  return create("span", `badge ${tone}`, text);
}

export function link(address: string, ...content: Content[]): HTMLAnchorElement {
  return Object.assign(create("a", "", ...content), { href: address });
}

export function messageOf(failure: unknown): string {
  return capitalised(failure instanceof Error ? failure.message : String(failure));
}

/** Tells the user of a failure, until the next view or a click. */
export function report(failure: unknown): void {
  const notice = create("p", "notice bad", messageOf(failure));
  notice.addEventListener("click", () => {
    notice.remove();
  });
  document.getElementById("failure")?.replaceChildren(notice);
}

/** It ignores clicks while its action runs, and reports the action's failure. */
export function button(label: string, action: () => unknown, className = ""): HTMLButtonElement {
  const made = Object.assign(create("button", className, label), { type: "button" });
  made.addEventListener("click", () => {
    if (made.ariaBusy !== "true") {
      made.ariaBusy = "true";
      Promise.resolve()
        .then(action)
        .catch(report)
        .finally(() => (made.ariaBusy = null));
    }
  });
  return made;
}

export function field(label: string, control: HTMLElement): HTMLElement {
  return create("label", "field", create("span", "", label), control);
}

export function input(type: string, name: string, value: string | null = ""): HTMLInputElement {
  return Object.assign(create("input", ""), { type, name, value: value ?? "" });
}

export function select(
  name: string,
  options: [value: string, label: string][],
  chosen: string | null = "",
): HTMLSelectElement {
  const items = options.map(([value, label]) => new Option(label, value, false, value === chosen));
  return Object.assign(create("select", "", ...items), { name });
}

/** Labelled values, side by side. */
export function facts(entries: [label: string, value: Content][]): HTMLElement {
  const pair = ([label, value]: [string, Content]): HTMLElement =>
    create("div", "", create("dt", "", label), create("dd", "", value));
  return create("dl", "facts", ...entries.map(pair));
}

export interface Column<Row> {
  title: string;
  cell: (row: Row) => Content | Content[];
  /** "number" aligns it to the right, and "tight" keeps it on one line. */
  className?: string;
}

export interface TableOptions<Row> {
  empty?: string;
  rowClass?: (row: Row) => string;
  /** For a click on a row, or Enter. */
  onPick?: (row: Row, element: HTMLTableRowElement) => void;
}

function makePickable(element: HTMLElement, pick: () => void): void {
  element.tabIndex = 0;
  element.classList.add("pickable");
  element.addEventListener("click", ({ target }) => {
    if (!(target instanceof Element && target.closest("a, button"))) {
      pick();
    }
  });
  element.addEventListener("keydown", ({ key, target }) => {
    if (key === "Enter" && target === element) {
      pick();
    }
  });
}

export function table<Row>(
  columns: Column<Row>[],
  rows: Row[],
  options: TableOptions<Row> = {},
): HTMLElement {
  if (rows.length === 0) {
    return create("p", "empty", options.empty ?? "Nothing to show.");
  }
  const body = create("tbody", "");
  for (const row of rows) {
    const cells = columns.map(({ cell, className }) => create("td", className ?? "", ...[cell(row)].flat()));
    const element = create("tr", options.rowClass?.(row) ?? "", ...cells);
    if (options.onPick) {
      makePickable(element, () => options.onPick?.(row, element));
    }
    body.append(element);
  }
  const titles = columns.map(({ title, className }) => create("th", className ?? "", title));
  return create("div", "table", create("table", "", create("thead", "", create("tr", "", ...titles)), body));
}
