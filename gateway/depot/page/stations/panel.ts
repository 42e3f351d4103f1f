import { both, inverse, type Moment } from "./recording";
import type { PanelItem, Spot } from "./station";
import { line, shape, words } from "./svg";

/** While a light that would win is in doubt, so is the item. */
function colourOf({ lights }: PanelItem, moment: Moment): string {
  for (const { colour, up, down } of lights) {
    const conditions = [
      ...up.map((name) => moment.state(name)),
      ...down.map((name) => inverse(moment.state(name))),
    ];
    const state = conditions.reduce(both, "up");
    if (state !== "down") {
      return state === "up" ? colour : "unknown";
    }
  }
  return "dark";
}

function lamp([cx, cy]: Spot, r: number): SVGElement[] {
  return [shape("circle", { cx, cy, r, class: "lamp" }), words(cx, cy + 4, "?", "doubt")];
}

function partsOf({ shape: kind, label, spots }: PanelItem): SVGElement[] {
  const [[x, y], [nextX, nextY] = [x + 1, y]] = spots;
  switch (kind) {
    case "track":
      return [line(`M${spots.join("L")}`, "rails"), words((x + nextX) / 2, (y + nextY) / 2 - 14, label)];
    case "signal": {
      const ahead = nextX < x ? -1 : 1;
      const post = line(`M${x - 26 * ahead},${y - 8}v16m0,-8H${x}`, "post");
      return [post, ...lamp([x, y], 10), words(x - 32 * ahead, y + 5, label, ahead > 0 ? "before" : "after")];
    }
    case "button":
      return [
        shape("circle", { cx: x, cy: y, r: 15, class: "bezel" }),
        ...lamp([x, y], 10),
        words(x, y + 33, label),
      ];
    case "point":
      return [...lamp([x, y], 7), words(x + 13, y + 5, label, "after")];
    case "lamp":
      return [...lamp([x, y], 8), words(x, y + 33, label)];
    case "label":
      return [words(x, y, label)];
  }
}

/** The signaller's panel. */
export class Panel {
  readonly element: SVGElement;
  private readonly drawn: { item: PanelItem; group: SVGElement; title: SVGElement }[];

  constructor(items: PanelItem[]) {
    this.drawn = items.map((item) => {
      const title = shape("title", {});
      const group = shape("g", { "data-item": `${item.shape} ${item.label}` }, title, ...partsOf(item));
      return { item, group, title };
    });
    const extent = (axis: 0 | 1, margin: number): [number, number] => {
      const all = items.flatMap((item) => item.spots.map((spot) => spot[axis]));
      const least = all.reduce((a, b) => Math.min(a, b));
      return [least - margin, all.reduce((a, b) => Math.max(a, b)) - least + 2 * margin];
    };
    const [[left, width], [top, height]] = [extent(0, 30), extent(1, 46)];
    const frame = {
      class: "station-panel",
      viewBox: `${left} ${top} ${width} ${height}`,
      "aria-label": "Panel",
    };
    this.element = shape("svg", frame, ...this.drawn.map(({ group }) => group));
  }

  show(moment: Moment): void {
    for (const { item, group, title } of this.drawn) {
      const colour = colourOf(item, moment);
      if (group.dataset.colour !== colour) {
        group.dataset.colour = colour;
        title.textContent = `${item.shape} ${item.label}: ${colour}`;
      }
    }
  }
}
