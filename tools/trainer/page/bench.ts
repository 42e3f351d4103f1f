// The relay rack, the drawing of one circuit, and the meter.
import { create, part, setText } from "../../../common/web/dom";
import type { Ask, Circuit, Fault, Part, Reading } from "./messages";
import { button, setPressed } from "./parts";

const symbols: Record<Exclude<Part["kind"], "front" | "back">, string> = {
  fuse: "M0 14H64M18 8H46V20H18Z",
  cable: "M0 14H64M24 20L30 8M34 20L40 8",
  link: "M0 14H18L23 7L32 21L41 7L46 14H64",
  coil: "M0 14H20M20 3H44V25H20ZM44 14H64",
  lamp: "M0 14H21M43 14H64M21 14a11 11 0 1 0 22 0a11 11 0 1 0-22 0M24 6L40 22M24 22L40 6",
  motor: "M0 14H21M43 14H64M21 14a11 11 0 1 0 22 0a11 11 0 1 0-22 0M27 19V9L32 15L37 9V19",
  device: "M0 14H20M20 3H44V25H20ZM20 25L44 3M44 14H64",
};

function symbolOf({ kind, closed }: Part): SVGElement {
  const namespace = "http://www.w3.org/2000/svg";
  const terminal = "a3 3 0 1 0 6 0a3 3 0 1 0-6 0";
  const contact = `M0 14H17${terminal}M22 12L${closed ? "47 10" : "42 1"}M41 14${terminal}M47 14H64`;
  const path = document.createElementNS(namespace, "path");
  path.setAttribute("d", kind === "front" || kind === "back" ? contact : symbols[kind]);
  const drawing = document.createElementNS(namespace, "svg");
  drawing.setAttribute("viewBox", "0 0 64 28");
  drawing.append(path);
  return drawing;
}

function stateOf(circuit: Circuit, isOn: boolean): string {
  return circuit.load.kind === "coil" ? (isOn ? "up" : "down") : isOn ? "on" : "off";
}

function volts(isLive: boolean): string {
  return isLive ? "24" : "0";
}

export class Bench {
  private readonly tiles = new Map<Circuit, HTMLElement>();
  private readonly drawn = new Map<string, HTMLElement>();

  constructor(
    private readonly circuits: Circuit[],
    private readonly ask: Ask,
    /** None on the trainee's page. */
    private readonly inject?: (part: string, defect: string) => void,
  ) {
    const groups = [...new Set(circuits.map((circuit) => circuit.group))].map((group) => {
      const tiles = circuits.filter((circuit) => circuit.group === group).map(this.tile.bind(this));
      return create("div", "group", create("h3", "", group), create("div", "tiles", ...tiles));
    });
    part("rack").replaceChildren(...groups);
    this.open("XR");
  }

  show(on: string[], faults: Fault[]): void {
    for (const [circuit, tile] of this.tiles) {
      const isOn = on.includes(circuit.id);
      const words = `${circuit.id}, ${circuit.title}: ${stateOf(circuit, isOn)}`;
      tile.classList.toggle("on", isOn);
      tile.classList.toggle("moved", isOn !== circuit.on);
      tile.title = `${words}; at rest ${stateOf(circuit, circuit.on)}`;
      tile.setAttribute("aria-label", tile.title);
    }
    for (const [id, element] of this.drawn) {
      element.classList.toggle("faulty", faults.some((fault) => fault.part === id));
    }
  }

  showReading({ part: id, before, after, leaks }: Reading): void {
    const terminal = (isLive: boolean): HTMLElement => create("b", isLive ? "live" : "", volts(isLive));
    this.drawn.get(id)?.querySelector(".volts")?.replaceChildren(terminal(before), terminal(after));
    setText("meter-volts", `${volts(before)} V → ${volts(after)} V`);
    setText("meter-earth", leaks ? "Leaks to earth" : "Insulation sound");
  }

  private tile(circuit: Circuit): HTMLElement {
    const tile = button(circuit.id, this.open.bind(this, circuit.id), "tile");
    tile.append(create("span", "now"), create("span", "rest", `rest ${circuit.on ? "▲" : "▼"}`));
    tile.dataset.circuit = circuit.id;
    this.tiles.set(circuit, tile);
    return tile;
  }

  private open(id: string): void {
    const circuit = this.circuits.find((candidate) => candidate.id === id);
    if (!circuit) {
      return;
    }
    for (const [other, tile] of this.tiles) {
      setPressed(tile, other === circuit);
    }
    this.drawn.clear();
    const draw = (piece: Part): HTMLElement => this.draw(circuit, piece);
    const stages = circuit.stages.map((stage) =>
      create(
        "div",
        stage.length > 1 ? "stage parallel" : "stage",
        ...stage.map((branch) => create("div", "branch", ...branch.map(draw))),
      ),
    );
    const load = create("div", "stage", create("div", "branch", draw(circuit.load)));
    const supply = create("span", "pole", circuit === this.circuits[0] ? "Battery" : "B24");
    part("drawing").replaceChildren(supply, ...stages, load, create("span", "pole", "0 V"));
    setText("circuit-title", `${circuit.id} · ${circuit.title}`);
    setText("circuit-rest", `Drawn at rest, when it is ${stateOf(circuit, circuit.on)}`);
    this.showMeter("Choose a part of the circuit to probe it.", []);
  }

  private draw(circuit: Circuit, piece: Part): HTMLElement {
    const closesWhen = piece.relay === null ? "" : piece.kind === "front" ? " ▲" : " ▼";
    const label = create("span", "label", piece.label + closesWhen);
    const element = button(label, this.probe.bind(this, circuit, piece), "piece");
    const isContact = piece.kind === "front" || piece.kind === "back";
    element.append(symbolOf(piece), create("span", "volts"));
    element.title = piece.title + (isContact ? `, ${piece.closed ? "closed" : "open"} at rest` : "");
    element.setAttribute("aria-label", element.title);
    element.dataset.part = piece.id;
    this.drawn.set(piece.id, element);
    return element;
  }

  private probe(circuit: Circuit, piece: Part): void {
    for (const [id, element] of this.drawn) {
      setPressed(element, id === piece.id);
    }
    const { inject } = this;
    const actions = inject
      ? piece.defects.map((defect) => button(`Inject: ${defect}`, inject.bind(null, piece.id, defect)))
      : [button("Name as the cause", this.ask.bind(null, "name_cause", { part: piece.id }), "primary")];
    if (piece.relay !== null) {
      actions.push(button(`Follow ${piece.relay}`, this.open.bind(this, piece.relay)));
    }
    this.showMeter(this.drawn.get(piece.id)?.title ?? "", actions);
    this.ask("probe", { circuit: circuit.id, part: piece.id });
  }

  private showMeter(subject: string, actions: HTMLElement[]): void {
    setText("meter-part", subject);
    setText("meter-volts", "– –");
    setText("meter-earth", "");
    part("meter-actions").replaceChildren(...actions);
  }
}
