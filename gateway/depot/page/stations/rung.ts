// Draws a rung as a ladder diagram, with the power that reaches each wire.
import { formatDuration } from "../shell/time";
import { both, either, inverse, type Moment } from "./recording";
import type { Contact, Network, Rung, State } from "./station";
import { line, shape, words } from "./svg";

const rowHeight = 46;
const lead = 12;

interface Size {
  width: number;
  rows: number;
}

function caption(contact: Contact): string {
  const { block, preset = 0, variable } = contact;
  if (block === undefined) {
    return variable;
  }
  if (block.startsWith("T")) {
    return `${block} ${preset % 100 === 0 ? formatDuration(preset) : `${preset} ms`}`;
  }
  return block.startsWith("C") ? `${block} ${preset}` : block;
}

function symbolWidth(text: string): number {
  return Math.max(58, 8 * text.length + 26);
}

function sizeOf(network: Network): Size {
  const sizes = network.parts.map(sizeOf);
  const total = (of: keyof Size): number => sizes.reduce((sum, size) => sum + size[of], 0);
  const most = (of: keyof Size): number => sizes.reduce((greatest, size) => Math.max(greatest, size[of]), 0);
  if (network.element === "series") {
    return { width: total("width"), rows: Math.max(1, most("rows")) };
  }
  const own = "variable" in network ? symbolWidth(caption(network)) : 2 * lead;
  return { width: most("width") + own, rows: Math.max(1, total("rows")) };
}

class Drawing {
  readonly shapes: SVGElement[] = [];

  constructor(
    private readonly moment: Moment,
    private readonly ranks: Map<Contact, number>,
  ) {}

  wire(d: string, power: State): void {
    this.shapes.push(line(d, `wire ${power}`));
  }

  /** Returns the power that leaves it, at the right end of its top row. */
  network(network: Network, x: number, y: number, power: State): State {
    if ("variable" in network) {
      return this.contact(network, x, y, power);
    }
    if (network.element === "parallel") {
      return this.branches(network, x, y, power);
    }
    let [at, flow] = [x, power];
    for (const part of network.parts) {
      flow = this.network(part, at, y, flow);
      at += sizeOf(part).width;
    }
    return flow;
  }

  /** One below another, each wired on to `right`. */
  private stack(parts: Network[], x: number, y: number, right: number, power: State): [number, State][] {
    let row = y;
    return parts.map((part) => {
      const { width, rows } = sizeOf(part);
      const top = row;
      row += rows * rowHeight;
      this.wire(`M${x},${y}V${top}`, power);
      const flow = this.network(part, x, top, power);
      this.wire(`M${x + width},${top}H${right}`, flow);
      return [top, flow];
    });
  }

  private branches(network: Network, x: number, y: number, power: State): State {
    const right = x + sizeOf(network).width - lead;
    this.wire(`M${x},${y}h${lead}`, power);
    let joined: State = "down";
    // From the bottom up, so that the joining wire is lit only from the lowest branch that conducts.
    const ends = this.stack(network.parts, x + lead, y, right, power);
    for (const [i, [top, flow]] of [...ends.entries()].reverse()) {
      joined = either(joined, flow);
      this.wire(`M${right},${top}V${ends[i - 1]?.[0] ?? y}`, joined);
    }
    this.wire(`M${right},${y}h${lead}`, joined);
    return joined;
  }

  private contact(contact: Contact, left: number, y: number, power: State): State {
    const { element, variable, closed, parts } = contact;
    const width = symbolWidth(caption(contact));
    const x = left + sizeOf(contact).width - width;
    const middle = x + width / 2;
    const isBox = element === "block" || element === "comparison";
    // An edge contact conducts for one scan, which no recording shows.
    const state = element === "contact" || isBox ? this.moment.state(variable) : "down";
    const made = closed ? inverse(state) : state;
    const half = isBox ? width / 2 - 6 : 6;
    const feeds = parts.length > 0 ? this.stack(parts, left, y, x, power) : [[y, power] as const];
    for (const [top, flow] of feeds) {
      this.wire(`M${x},${top}H${middle - half}`, flow);
    }
    this.wire(`M${middle + half},${y}H${x + width}`, both(power, made));
    const body = isBox
      ? [
          shape("rect", {
            x: middle - half,
            y: y - 13,
            width: 2 * half,
            height: (feeds.at(-1)?.[0] ?? y) - y + 26,
            rx: 3,
          }),
          words(middle, y + 4, caption(contact)),
        ]
      : [
          shape("rect", { x: middle - 6, y: y - 9, width: 12, height: 18, class: "gap" }),
          line(`M${middle - 6},${y - 9}v18M${middle + 6},${y - 9}v18`, "blade"),
          words(middle, y - 14, variable),
          words(middle, y + 4, { contact: "", rising: "P", falling: "N" }[element], "edge"),
        ];
    if (closed) {
      body.push(
        isBox
          ? shape("circle", { cx: middle + half + 3, cy: y, r: 3 })
          : line(`M${middle - 9},${y + 9}l18,-18`, "blade"),
      );
    }
    const how = { up: "made", down: "open", unknown: "unknown" }[made];
    const title = shape("title", {}, `${variable}, ${closed ? "back" : "front"} contact: ${how}`);
    const className = `contact ${made}${this.moment.isAssumed(variable) && !isBox ? " assumed" : ""}`;
    this.shapes.push(
      shape(
        "g",
        { class: className, "data-variable": variable },
        ...this.suspicion(contact, middle, y, width),
        title,
        ...body,
      ),
    );
    return both(power, made);
  }

  private suspicion(contact: Contact, middle: number, y: number, width: number): SVGElement[] {
    const rank = this.ranks.get(contact);
    if (rank === undefined) {
      return [];
    }
    const frame = shape("rect", {
      x: middle - width / 2 + 5,
      y: y - 28,
      width: width - 10,
      height: 42,
      rx: 6,
    });
    const badge = shape("circle", { cx: middle + width / 2 - 8, cy: y + 11, r: 8 });
    return [
      shape(
        "g",
        { class: rank === 1 ? "suspect first" : "suspect" },
        frame,
        badge,
        words(middle + width / 2 - 8, y + 15, String(rank)),
      ),
    ];
  }

  coil({ variable, coil }: Rung, x: number, y: number, power: State): void {
    const middle = x + symbolWidth(variable) / 2;
    const state = this.moment.state(variable);
    this.wire(`M${x},${y}H${middle - 11}`, power);
    this.wire(`M${middle + 11},${y}H${x + symbolWidth(variable)}`, "down");
    const letter = { plain: "", negated: "/", set: "S", reset: "R", rising: "P", falling: "N" }[coil];
    const fed = { up: "fed", down: "not fed", unknown: "perhaps fed" }[power];
    this.shapes.push(
      shape(
        "g",
        { class: `coil ${state}`, "data-fed": power },
        shape("title", {}, `${variable}: ${fed}, and ${state}`),
        shape("circle", { cx: middle, cy: y, r: 11 }),
        words(middle, y - 16, variable),
        words(middle, y + 4, letter, "edge"),
        words(middle, y + 25, state, "note"),
      ),
    );
  }
}

export function drawRung(rung: Rung, moment: Moment, ranks: Map<Contact, number>): SVGElement {
  const { width, rows } = sizeOf(rung.network);
  const [left, top] = [4, 32];
  const right = left + lead + width + symbolWidth(rung.variable);
  const height = top + (rows - 1) * rowHeight + 30;
  const drawing = new Drawing(moment, ranks);
  drawing.wire(`M${left},6V${height - 4}M${left},${top}h${lead}`, "up");
  drawing.coil(rung, left + lead + width, top, drawing.network(rung.network, left + lead, top, "up"));
  drawing.wire(`M${right},6V${height - 4}`, "down");
  const frame = { class: "rung", viewBox: `0 0 ${right + 4} ${height}`, "data-rung": rung.variable };
  const picture = shape("svg", { ...frame, "aria-label": `The rung of ${rung.variable}` }, ...drawing.shapes);
  // It shrinks to fit, but only for as long as it can be read.
  picture.style.width = `${right + 4}px`;
  picture.style.minWidth = `${0.75 * right}px`;
  return picture;
}
