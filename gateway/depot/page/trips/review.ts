import { path, post } from "../shell/api";
import { button, card, create, input } from "../shell/parts";
import { formatDateTime, formatTime } from "../shell/time";
import { may, type User } from "../shell/view";
import type { Cursor } from "./cursor";
import { sampleAt, timeOf, type Note, type Review, type Trip } from "./trip";

function noteItem(trip: Trip, cursor: Cursor, { author, written_ms, at_ms, text }: Note): HTMLElement {
  const byline = create("div", "muted", `${author}, ${formatDateTime(written_ms)} `);
  if (at_ms !== null) {
    const goThere = (): void => {
      cursor.set(sampleAt(trip, at_ms));
    };
    byline.append(button(`on ${formatTime(trip.started_ms + at_ms)}`, goThere, "trip-link"));
  }
  return create("li", "", byline, create("div", "trip-note", text));
}

function noteForm(trip: Trip, cursor: Cursor, added: (note: Note) => void): HTMLElement {
  const text = Object.assign(create("textarea", ""), { name: "note", rows: 2, maxLength: 2000 });
  text.ariaLabel = text.placeholder = "Add a note";
  const isAnchored = input("checkbox", "anchored");
  const moment = create("span", "");
  cursor.follow(() => (moment.textContent = ` About ${formatTime(timeOf(trip, cursor.sample))}`));
  const add = button("Add the note", async () => {
    const at_ms = isAnchored.checked ? trip.samples.at_ms[cursor.sample] : undefined;
    added(await post<Note>(path`/api/trips/${trip.id}/notes`, { text: text.value, at_ms }));
    text.value = "";
    add.disabled = true;
  });
  add.disabled = true;
  text.addEventListener("input", () => (add.disabled = text.value.trim() === ""));
  const anchor = Object.assign(create("label", "", isAnchored, moment), {
    hidden: trip.samples.at_ms.length === 0,
  });
  return create("div", "trip-note-form no-print", text, create("div", "heading", anchor, add));
}

export function reviewCard(user: User, trip: Trip, cursor: Cursor): HTMLElement {
  const notes = create("ul", "trip-notes", ...trip.notes.map((note) => noteItem(trip, cursor, note)));
  const state = Object.assign(create("p", ""), { id: "review-state", role: "status" });
  let { review } = trip;
  const toggle = button("", async () => {
    const wish = { reviewed: review === null, findings_seen: trip.findings.length };
    ({ review } = await post<{ review: Review | null }>(path`/api/trips/${trip.id}/review`, wish));
    showState();
  });
  const showState = (): void => {
    state.textContent = review
      ? `Reviewed by ${review.by}, ${formatDateTime(review.at_ms)}.`
      : "Not yet reviewed.";
    state.className = review ? "notice good" : "muted";
    toggle.textContent = review ? "Reopen" : "Mark as reviewed";
    toggle.className = review ? "" : "primary";
  };
  showState();
  if (!may(user, "reviewer")) {
    return card("Review", state, notes);
  }
  const form = noteForm(trip, cursor, (note) => {
    notes.append(noteItem(trip, cursor, note));
  });
  return card("", create("div", "heading", create("h2", "", "Review"), toggle), state, notes, form);
}
