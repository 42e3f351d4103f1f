// The one thing that the driver most needs to know now.

import { part, setText } from "../../../common/web/dom";
import type { Alert, View } from "./messages";
import type { Sound } from "./sound";
import { describe, distance, limit, modeWords } from "./words";

interface Banner {
  tone: "calm" | "notice" | "overspeed" | "warning" | "brake";
  headline: string;
  detail: string;
  sound?: Sound | null;
}

/** Further off, a crossing's unit may simply not have been heard yet. */
const crossingNoticeMetres = 3000;

const shadowWords: Record<Exclude<Alert, "none">, string> = {
  overspeed: "Shadow: too fast",
  warning: "Shadow: would warn",
  service_brake: "Shadow: would brake",
  emergency_brake: "Shadow: would brake",
};

function alertBanner(view: View, alert: Exclude<Alert, "none">): Banner {
  const cause = view.reason ? describe(view.reason) : "";
  const detail = view.epv_relay === "open" ? "Valve relay does not pick up: try again, or isolate" : cause;
  if (view.shadow) {
    return { tone: "calm", headline: shadowWords[alert], detail };
  }
  switch (alert) {
    case "overspeed":
      return { tone: "overspeed", headline: "Too fast", detail, sound: "notice" };
    case "warning": {
      const headline = view.reason?.cause === "vigilance" ? "Acknowledge now" : "Brake now";
      return { tone: "warning", headline, detail, sound: "warning" };
    }
    case "service_brake":
      return { tone: "warning", headline: "Service brake", detail, sound: "warning" };
    case "emergency_brake":
      return { tone: "brake", headline: "Emergency brake", detail, sound: view.standstill ? null : "brake" };
  }
}

function crossingBanner({ crossing, target }: View): Banner | null {
  if (crossing?.passage === "caution") {
    const kmh = limit(crossing.caution_kmh);
    const detail = `Look out for road traffic. ${kmh} km/h at most until you are over`;
    return { tone: "notice", headline: "Crossing not protected", detail };
  }
  // Only while it is the target: a signal before it comes first.
  if (crossing && crossing.distance_m < crossingNoticeMetres && target?.cause.startsWith("crossing_")) {
    return { tone: "notice", headline: "Stop before the crossing", detail: describe(target) };
  }
  return null;
}

/** It comes before any alert, which would promise a brake that the unit cannot apply. */
function isWelded(view: View): boolean {
  return view.epv_relay === "welded" && !view.shadow && view.mode !== "isolated";
}

function weldedBanner({ standstill }: View): Banner {
  if (standstill) {
    const detail = "Its valve relay is welded. Isolate the unit, or call the depot";
    return { tone: "brake", headline: "The unit cannot brake", detail };
  }
  const detail = "The unit cannot brake: its valve relay is welded";
  return { tone: "brake", headline: "Brake by hand and stop", detail, sound: "warning" };
}

/** Why signals have, or soon will have, no report. */
function radioBanner({ line_mismatch, radio_hole: hole }: View): Banner | null {
  if (line_mismatch) {
    const detail = "Signals ahead may count as Stop. Call the dispatcher";
    return { tone: "notice", headline: "Line data differs from the trackside's", detail, sound: "news" };
  }
  if (!hole) {
    return null;
  }
  const ahead = hole.distance_m > 0;
  const headline = ahead ? `Radio hole in ${distance(hole.distance_m)}` : "In a radio hole";
  const length = `${distance(hole.length_m)}${ahead ? "" : " more"}`;
  const detail = `Signals may count as Stop for ${length} · ${hole.name}`;
  return { tone: "notice", headline, detail, sound: "news" };
}

function supervisedBanner(view: View): Banner {
  const { train, waiting_revision: revision } = view;
  const detail =
    revision !== null && view.standstill
      ? `Line data ${revision} is ready: set the reverser to neutral to take it up`
      : [train.name, `${Math.round(train.length_m)} m`].filter(Boolean).join(" · ");
  return radioBanner(view) ?? { tone: "calm", headline: modeWords.full.name, detail };
}

function bannerFor(view: View): Banner {
  if (isWelded(view)) {
    return weldedBanner(view);
  }
  if (view.alert !== "none") {
    return alertBanner(view, view.alert);
  }
  if (view.vigilance_due) {
    return { tone: "notice", headline: "Vigilance check", detail: "Press Acknowledge", sound: "notice" };
  }
  const { name, advice } = modeWords[view.mode];
  if (view.mode === "isolated") {
    return { tone: "notice", headline: name, detail: advice };
  }
  if (view.epv_relay === "testing") {
    return { tone: "calm", headline: "Testing the brake valve", detail: "Keep the train standing" };
  }
  if (!view.train_data_confirmed) {
    const detail = view.standstill ? "Press Train data and check it" : "Stop the train to do so";
    return { tone: "notice", headline: "Confirm the train data", detail };
  }
  if (view.shadow) {
    return { tone: "calm", headline: "Shadow mode", detail: "The unit records, but never brakes" };
  }
  if (view.position === "unknown" && (view.mode === "full" || view.mode === "start_up")) {
    return { tone: "notice", headline: "Position unknown", detail: modeWords.start_up.advice };
  }
  const usual: Banner = advice ? { tone: "calm", headline: name, detail: advice } : supervisedBanner(view);
  return crossingBanner(view) ?? usual;
}

/** What follows, shown beside the headline. */
function outlook(view: View): { label: string; figure: string } {
  if (isWelded(view)) {
    return { label: "", figure: "" };
  }
  if (view.alert === "emergency_brake") {
    const label = view.awaits_acknowledgement ? "Acknowledge\nto release" : "Held until the\ntrain stands";
    return { label: view.shadow ? "" : label, figure: "" };
  }
  if (view.alert === "none" || view.countdown_s === null) {
    return { label: "", figure: "" };
  }
  const label = view.shadow ? "Would\nbrake in" : "Emergency\nbrake in";
  return { label, figure: `${Math.max(0, Math.floor(view.countdown_s))} s` };
}

/** Returns the sound that goes with it. */
export function showBanner(view: View): Sound | null {
  const { tone, headline, detail, sound } = bannerFor(view);
  const { label, figure } = outlook(view);
  part("display").dataset.tone = tone;
  setText("headline", headline);
  setText("detail", detail);
  setText("outlook", label);
  setText("countdown", figure);
  return sound ?? null;
}
