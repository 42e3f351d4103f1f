// The road and the track plan.
import { byId, setText } from "../../../common/web/dom";
import type { Site } from "./messages";

const scenePixelsPerMetre = 5;
const planPixelsPerMetre = 0.7;
const pointAtM = -400;
const sidingPixelsAside = 24;

function shape(id: string): SVGElement {
  return byId(id, SVGElement);
}

function describe({ on, degrees }: Site): string {
  const isLit = (...lamps: string[]): boolean => lamps.some((lamp) => on.includes(lamp));
  const colour = isLit("R1A", "R1B", "R2A", "R2B") ? "Red" : isLit("W1", "W2") ? "White" : "No";
  const angles = [...new Set(degrees.map((angle) => `${Math.round(angle)}°`))].join(" and ");
  return `${colour} lights · bells ${isLit("BE") ? "ring" : "silent"} · barriers at ${angles}`;
}

function showTrain(train: Site["train"]): void {
  for (const id of ["train", "plan-train"]) {
    shape(id).classList.toggle("absent", train === null);
  }
  if (train) {
    const intoSiding = train.takes_siding ? Math.min(1, Math.max(0, (train.middle_m - pointAtM) / 60)) : 0;
    const place = `${train.middle_m * planPixelsPerMetre} ${intoSiding * sidingPixelsAside}`;
    shape("train").setAttribute("transform", `translate(${train.middle_m * scenePixelsPerMetre} 0)`);
    shape("plan-train").setAttribute("transform", `translate(${place})`);
  }
}

export function showScene(site: Site): void {
  for (const element of document.querySelectorAll<HTMLElement | SVGElement>("[data-load]")) {
    element.classList.toggle("lit", site.on.includes(element.dataset.load ?? ""));
  }
  site.degrees.forEach((angle, index) => {
    shape(`boom-${index + 1}`).setAttribute("transform", `rotate(${angle})`);
  });
  for (const [section, isOccupied] of Object.entries(site.occupied)) {
    shape(`section-${section}`).classList.toggle("occupied", isOccupied);
  }
  shape("point").classList.toggle("for-siding", site.turned.includes("point"));
  showTrain(site.train);
  setText("sight", describe(site));
}
