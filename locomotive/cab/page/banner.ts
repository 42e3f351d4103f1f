// The one thing that the driver most needs to know now.

import { part, setText } from "../../../common/web/dom";
import type { Alert, View } from "./messages";
import type { Sound } from "./sound";
import { describe, limit, modeWords } from "./words";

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
  const detail = view.reason ? describe(view.reason) : "";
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

function bannerFor(view: View): Banner {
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
  const { train } = view;
  const detail = advice || [train.name, `${Math.round(train.length_m)} m`].filter(Boolean).join(" · ");
  return crossingBanner(view) ?? { tone: "calm", headline: name, detail };
}

/** What follows, shown beside the headline. */
function outlook(view: View): { label: string; figure: string } {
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
