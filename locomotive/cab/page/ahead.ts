// The next signal, the target, the points and the level crossing.

import { byId, create, part, setText } from "../../../common/web/dom";
import type { CrossingAhead, PointAhead, Reporting, SignalAhead, Target, View } from "./messages";
import { crossingWord, describe, distance, limit, pointWords, signalWords, type Unreported } from "./words";

/** The target's bar is full at this distance. It shrinks as a square root, to open out the last metres. */
const barMetres = 2000;
const mostTiles = 4;

function stateOf<Reported>(reporting: Reporting, reported: Reported | null): Reported | Unreported {
  return reporting === "fresh" ? (reported ?? "expired") : reporting;
}

function showSignal(signal: SignalAhead | null, positionKnown: boolean): void {
  const state = signal && stateOf(signal.reporting, signal.aspect);
  const { name, advice } = signalWords[state ?? (positionKnown ? "none" : "unknown")];
  const speed = signal?.speed_kmh ?? null;
  part("signal").dataset.state = state ?? "none";
  byId("signal-symbol", SVGUseElement).setAttribute("href", `#signal-${state ?? "none"}`);
  setText("signal-name", signal?.name ?? "");
  setText("signal-aspect", name);
  setText("signal-advice", speed === null ? advice : `Pass at ${limit(speed)} km/h at most`);
  setText("signal-distance", signal ? distance(signal.distance_m) : "");
}

function showTarget(target: Target | null): void {
  const stop = target?.speed_kmh === 0;
  part("target").dataset.state = !target ? "none" : stop ? "stop" : "limit";
  setText("target-speed", target ? limit(target.speed_kmh) : "");
  setText("target-cause", target ? describe(target) : "None");
  setText("target-distance", !target ? "" : target.distance_m > 0 ? distance(target.distance_m) : "here");
  const share = Math.sqrt(Math.max(0, target?.distance_m ?? 0) / barMetres);
  part("target-bar").style.width = `${Math.min(1, share) * 100}%`;
}

function symbolOf(id: string): SVGSVGElement {
  const symbol = document.createElementNS("http://www.w3.org/2000/svg", "svg");
  const use = document.createElementNS("http://www.w3.org/2000/svg", "use");
  use.setAttribute("href", `#${id}`);
  symbol.append(use);
  return symbol;
}

function pointTile(point: PointAhead): HTMLElement {
  const state = stateOf(point.reporting, point.position);
  const symbol = symbolOf(`point-${state === "left" || state === "right" ? state : "unknown"}`);
  // Sides are named as seen from the toe, so trailing points are the same picture turned round.
  symbol.classList.toggle("trailing", !point.facing);

  const name = point.name.length <= 4 ? `Points ${point.name}` : point.name;
  const tile = create("li", "", symbol, create("span", "name", name));
  tile.append(create("b", "", pointWords[state]), create("span", "far", distance(point.distance_m)));
  tile.dataset.state = state;
  return tile;
}

function crossingTile(crossing: CrossingAhead): HTMLElement {
  const tile = create("li", "", symbolOf("level-crossing"), create("span", "name", crossing.name));
  tile.append(create("b", "", crossingWord(crossing)), create("span", "far", distance(crossing.distance_m)));
  tile.dataset.passage = crossing.passage;
  return tile;
}

/** Nearest first. The crossing always has a place, and the furthest points give way to it. */
function tiles({ points, crossing }: View): HTMLElement[] {
  if (!crossing) {
    return points.map(pointTile);
  }
  const shown = points.slice(0, mostTiles - 1);
  const row = shown.map(pointTile);
  const nearer = shown.filter((point) => point.distance_m < crossing.distance_m);
  row.splice(nearer.length, 0, crossingTile(crossing));
  return row;
}

export function showAhead(view: View): void {
  const positionKnown = view.position !== "unknown";
  showSignal(view.signal, positionKnown);
  showTarget(view.mode === "isolated" ? null : view.target);
  const none = create("li", "none", positionKnown ? "No points in range" : "Points not known");
  const row = tiles(view);
  part("points").replaceChildren(...(row.length > 0 ? row : [none]));
}
