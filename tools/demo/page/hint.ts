import type { View } from "./messages";

/** What is going on, and what to try next. */
export function hint(view: View): string {
  if (view.phase === "run_in") {
    return `The locomotive unit is finding its place. The trial begins in ${Math.ceil(-view.time_s)} s.`;
  }
  if (view.epv_open) {
    return view.speed_kmh > 0
      ? "The EPV circuit is open. Nothing releases the brake before the train stands."
      : "The train stands. Press Acknowledge to release the emergency brake.";
  }
  if (!view.taken_over) {
    return "The simulated driver ignores every warning. Watch, or move a handle to take over.";
  }
  if (view.speed_kmh > 0) {
    return "You are driving. Change the signal in front of the train, and see how the unit answers.";
  }
  return view.reverser === "neutral"
    ? "Set the reverser to move off."
    : "Release the brake and apply power to move off. A long train's brakes take a while to release.";
}
