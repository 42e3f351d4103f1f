import { byId, setText } from "../../../common/web/dom";
import type { View } from "./messages";
import { limit } from "./words";

const sweepDegrees = 280;
const bandRadius = 141;
const scales = [60, 80, 120, 140, 160, 200, 280, 400];

let fullScale = 0;

function angleOf(kmh: number): number {
  return (Math.min(kmh / fullScale, 1) - 0.5) * sweepDegrees;
}

function place(kmh: number, radius: number): [number, number] {
  const radians = (angleOf(kmh) * Math.PI) / 180;
  return [radius * Math.sin(radians), -radius * Math.cos(radians)];
}

function arc(fromKmh: number, toKmh: number, radius: number): string {
  if (toKmh <= fromKmh) {
    return "";
  }
  const long = Number(angleOf(toKmh) - angleOf(fromKmh) > 180);
  return `M${place(fromKmh, radius).join()}A${radius},${radius} 0 ${long} 1 ${place(toKmh, radius).join()}`;
}

function spoke(kmh: number, inner: number, outer: number): string {
  return `M${place(kmh, inner).join()}L${place(kmh, outer).join()}`;
}

function draw(id: string, path: string): void {
  byId(id, SVGPathElement).setAttribute("d", path);
}

function numeral(kmh: number): SVGTextElement {
  const text = document.createElementNS("http://www.w3.org/2000/svg", "text");
  const [x, y] = place(kmh, 96);
  text.setAttribute("x", String(x));
  text.setAttribute("y", String(y));
  text.textContent = String(kmh);
  return text;
}

/** The scale follows the train's top speed alone, so an angle means the same for the whole journey. */
function chooseScale(topSpeed: number): void {
  const wanted = scales.find((scale) => scale > topSpeed) ?? Math.ceil(topSpeed / 40) * 40;
  if (wanted === fullScale) {
    return;
  }
  fullScale = wanted;
  const step = fullScale <= 80 ? 5 : fullScale <= 200 ? 10 : 20;
  const marks = Array.from({ length: fullScale / step + 1 }, (_, i) => i * step);
  const numbered = marks.filter((_, i) => i % 2 === 0);
  draw("dial-rail", arc(0, fullScale, bandRadius));
  draw("dial-minor", marks.map((kmh) => spoke(kmh, 122, 129)).join(""));
  draw("dial-major", numbered.map((kmh) => spoke(kmh, 116, 129)).join(""));
  byId("dial-numerals", SVGGElement).replaceChildren(...numbered.map(numeral));
}

function showLimits(speed: number, permitted: number | null, target: number | null): void {
  const slowTo = permitted !== null && target !== null && target < permitted ? target : null;
  draw("dial-free", arc(0, slowTo ?? permitted ?? 0, bandRadius));
  draw("dial-slowing", slowTo === null ? "" : arc(slowTo, permitted ?? 0, bandRadius));
  draw("dial-excess", permitted === null ? "" : arc(permitted, speed, bandRadius - 4));
  draw("dial-hook", permitted === null ? "" : spoke(permitted, 120, 148));
  setText("permitted", permitted === null ? "–" : limit(permitted));
}

export function showDial(view: View): void {
  chooseScale(view.train.max_speed_kmh);
  const speed = Math.abs(view.speed_kmh ?? 0);
  const supervised = view.mode !== "isolated";
  showLimits(speed, supervised ? view.permitted_kmh : null, view.target?.speed_kmh ?? null);

  const needle = byId("dial-needle", SVGPathElement);
  needle.setAttribute("transform", `rotate(${angleOf(speed)})`);
  needle.setAttribute("visibility", view.speed_kmh === null ? "hidden" : "inherit");
  setText("speed", view.speed_kmh === null ? "?" : String(Math.round(speed)));
  const backwards = (view.speed_kmh ?? 0) <= -0.5;
  setText("speed-unit", view.speed_kmh === null ? "unknown" : backwards ? "backwards" : "km/h");
}
