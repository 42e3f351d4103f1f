// The row of states along the bottom.

import { part, setText } from "../../../common/web/dom";
import type { Brake, View } from "./messages";
import { modeWords } from "./words";

type Reading = readonly [words: string, level: "good" | "doubt" | "fault"];

const brake: Record<Brake, Reading> = {
  released: ["Released", "good"],
  traction_cut: ["Power cut", "doubt"],
  service: ["Service", "doubt"],
  emergency: ["Emergency", "fault"],
};
const position: Record<View["position"], Reading> = {
  located: ["Located", "good"],
  ambiguous: ["Track unsure", "doubt"],
  unknown: ["Unknown", "fault"],
};
const gnss: Record<View["gnss"], Reading> = {
  trusted: ["Good", "good"],
  distrusted: ["Doubted", "doubt"],
  absent: ["No fix", "doubt"],
};
const wheel: Record<View["wheel"], Reading> = {
  good: ["Good", "good"],
  slipping: ["Slipping", "doubt"],
  dead: ["Failed", "fault"],
};

function showReading(id: string, [words, level]: Reading): void {
  setText(id, words);
  part(id).dataset.level = level;
}

function brakeReading(view: View): Reading {
  if (view.mode === "isolated") {
    return ["Bypassed", "fault"];
  }
  if (view.epv_relay === "testing" && view.alert === "none") {
    return ["Testing", "doubt"];
  }
  return view.epv_relay === "welded" ? ["Failed", "fault"] : brake[view.brake];
}

export function showStatus(view: View): void {
  const isolated = view.mode === "isolated";
  const modeLevel = view.mode === "full" ? "good" : isolated || view.mode === "trip" ? "fault" : "doubt";
  showReading("mode", [modeWords[view.mode].name, modeLevel]);
  showReading("brake", brakeReading(view));
  showReading("position", position[view.position]);
  showReading("gnss", gnss[view.gnss]);
  showReading("wheel", wheel[view.wheel]);
  showReading("link", view.link_up ? [view.bearer ?? "Up", "good"] : ["Down", "fault"]);
  showReading("recorder", view.recorder_fault ? ["Fault", "fault"] : ["Good", "good"]);

  // It beats by the unit's clock, so a frozen screen can be told from a steady journey.
  part("pulse").style.rotate = `${(Math.floor(view.sent_ms / 500) % 2) * 180}deg`;
}
