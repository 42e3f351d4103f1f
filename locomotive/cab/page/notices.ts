// The standing notices beside the buttons.

import { part, setText } from "../../../common/web/dom";
import type { EpvRelay, View } from "./messages";
import { distance } from "./words";

/** No more can be read at a glance. */
const mostNotices = 4;

const relayWords: Record<EpvRelay, string> = {
  unproven: "Valve not tested",
  testing: "",
  proven: "",
  welded: "Valve relay welded",
  open: "Valve relay open",
};

/** A unit that is not meant to brake never tests its relay. */
function epvWords({ epv_relay, shadow, mode }: View): string {
  return epv_relay === "unproven" && (shadow || mode === "isolated") ? "" : relayWords[epv_relay];
}

function radioHoleWords({ radio_hole: hole }: View): string {
  if (!hole) {
    return "";
  }
  return hole.distance_m > 0 ? `Radio hole ${distance(hole.distance_m)}` : "In radio hole";
}

function certificateWords({ certificate_days: days }: View): string {
  if (days === null) {
    return "";
  }
  if (days < 0) {
    return "Certificate expired";
  }
  return `Certificate: ${days} ${days === 1 ? "day" : "days"}`;
}

/** By id, the most important first. One that does not apply has no words. */
function noticesOf(view: View): Record<string, string> {
  return {
    shadow: view.shadow ? "Shadow mode" : "",
    vigilance: view.vigilance_due ? "Vigilance check" : "",
    "epv-relay": epvWords(view),
    "weak-brakes": view.weak_brakes_pct === null ? "" : `Weak brakes ${view.weak_brakes_pct} %`,
    "orders-overdue": view.orders_overdue ? "Orders overdue" : "",
    "line-mismatch": view.line_mismatch ? "Line data differs" : "",
    "radio-hole": radioHoleWords(view),
    "new-line-data": view.waiting_revision === null ? "" : "New line data",
    certificate: certificateWords(view),
  };
}

export function showNotices(view: View): void {
  let room = mostNotices;
  for (const [id, words] of Object.entries(noticesOf(view))) {
    const shown = words !== "" && room > 0;
    room -= shown ? 1 : 0;
    part(id).hidden = !shown;
    setText(id, words);
  }
  part("epv-relay").classList.toggle("fault", view.epv_relay === "welded" || view.epv_relay === "open");
}
