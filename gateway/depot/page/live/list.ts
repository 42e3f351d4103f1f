import { card, create, input, table, type Column } from "../shell/parts";

const mostRows = 50;

export interface ListOptions<Row> {
  id: string;
  title: string;
  columns: Column<Row>[];
  /** What a search looks in. */
  name: (row: Row) => string;
  /** Without it, an empty list is hidden. */
  empty?: string;
}

/** A card with a table that follows its rows, and keeps its focus and scroll. A long one can be searched. */
export class List<Row> {
  readonly element: HTMLElement;
  private readonly body = create("div", "");
  private readonly search = input("search", "search");
  private rows: Row[] = [];
  private shown = "";

  constructor(private readonly options: ListOptions<Row>) {
    this.element = Object.assign(card(options.title, this.search, this.body), { id: options.id });
    Object.assign(this.search, { placeholder: "Find", ariaLabel: `Find in ${options.title}`, hidden: true });
    this.search.addEventListener("input", () => {
      this.show(this.rows);
    });
  }

  show(rows: Row[]): void {
    const { columns, name, empty } = this.options;
    this.rows = rows;
    this.element.hidden = rows.length === 0 && empty === undefined;
    this.search.hidden = rows.length <= mostRows && this.search.value === "";
    const wanted = this.search.value.trim().toLowerCase();
    const found = rows.filter((row) => name(row).toLowerCase().includes(wanted));
    const first = found.slice(0, mostRows);
    const showing = JSON.stringify([first, found.length, wanted]);
    if (this.shown === showing) {
      return;
    }
    this.shown = showing;
    const buttons = (): HTMLButtonElement[] => [...this.body.querySelectorAll("button")];
    const focused = buttons().findIndex((one) => one === document.activeElement);
    const top = this.body.firstElementChild?.scrollTop ?? 0;
    this.body.replaceChildren(table(columns, first, { empty: wanted === "" ? (empty ?? "") : "None fits." }));
    if (found.length > first.length) {
      this.body.append(create("small", "muted", `The first ${first.length} of ${found.length}`));
    }
    this.body.firstElementChild?.scrollTo({ top });
    buttons()[focused]?.focus({ preventScroll: true });
  }
}
