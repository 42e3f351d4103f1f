import { latLng } from "leaflet";

import { byId, onClick, part, setText } from "../../../common/web/dom";
import { Drawing } from "./drawing";
import { changeOfState, type Journey, type State } from "./journey";
import { colourOf } from "./palette";

const journey = JSON.parse(part("data").textContent) as Journey;
const { epochs } = journey;
const slider = byId("slider", HTMLInputElement);
const drawing = new Drawing(journey, choose);
let chosen = 0;

function choose(index: number): void {
  const epoch = epochs[index];
  if (!epoch) {
    return;
  }
  const { fix, likeliest } = epoch;
  chosen = index;
  slider.valueAsNumber = index;
  drawing.choose(epoch);
  setText("epoch", `Epoch ${index + 1} of ${epochs.length}`);
  setText("time", epoch.time);
  setText("state", epoch.state);
  setText("interval", epoch.interval_m === null ? "–" : `${epoch.interval_m.toFixed(1)} m`);
  setText("fix", fix ? fix.map((degrees) => degrees.toFixed(6)).join(", ") : "none");
  setText("gap", fix && likeliest ? `${latLng(fix).distanceTo(likeliest).toFixed(1)} m` : "–");
  setText("tracks", drawing.trackNames(epoch).join(", ") || "–");
}

/** Gives a state's share in the legend, and paints its epochs on the timeline at least a pixel wide. */
function summarise(state: State, timeline: CanvasRenderingContext2D): void {
  const scale = timeline.canvas.width / epochs.length;
  let count = 0;
  timeline.fillStyle = colourOf(state);
  epochs.forEach((epoch, i) => {
    if (epoch.state === state) {
      count += 1;
      timeline.fillRect(Math.floor(i * scale), 0, Math.ceil(scale), 1);
    }
  });
  setText(`share-${state}`, count > 0 ? `${((100 * count) / epochs.length).toFixed(1)} %` : "none");
}

function offerSteps(): void {
  const steps = {
    previous: () => chosen - 1,
    next: () => chosen + 1,
    "previous-change": () => changeOfState(epochs, chosen, -1),
    "next-change": () => changeOfState(epochs, chosen, 1),
  };
  for (const [id, step] of Object.entries(steps)) {
    onClick(id, () => {
      choose(step());
    });
  }
  slider.addEventListener("input", () => {
    choose(slider.valueAsNumber);
  });
  document.addEventListener("keydown", (event) => {
    if (event.key === "ArrowLeft" || event.key === "ArrowRight") {
      event.preventDefault();
      choose(event.key === "ArrowLeft" ? steps.previous() : steps.next());
    }
  });
}

document.title = `${journey.title} – Railward locate`;
setText("title", journey.title);
setText("epoch", "The journey has no epochs");
slider.max = String(epochs.length - 1);

const canvas = byId("states", HTMLCanvasElement);
canvas.width = Math.max(1, Math.min(epochs.length, canvas.clientWidth));
const timeline = canvas.getContext("2d");
if (timeline) {
  for (const state of ["located", "ambiguous", "unknown"] as const) {
    summarise(state, timeline);
  }
}

offerSteps();
onClick("zoom-epoch", () => {
  drawing.zoomToChosen();
});
onClick("zoom-all", () => {
  drawing.zoomToJourney();
});
choose(0);
