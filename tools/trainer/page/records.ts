// The exercise as it goes, its report, and the history.
import { byId, create, part, setText } from "../../../common/web/dom";
import type { Ask, Attempt, Exercise, Item, Report, Step } from "./messages";
import { button, clock, fill, inWords } from "./parts";

const marks = { not_proved: "○", proved: "✓", failed: "✗", found: "✓", not_found: "✗" };

function stepRow({ at_s, text }: Step): HTMLElement {
  return create("li", "", create("span", "at", clock(at_s)), create("span", "", text));
}

function checkRow({ title, verdict, note }: Item): HTMLElement {
  const words = create("span", "", title, create("small", "", note));
  return create("li", verdict, create("span", "mark", marks[verdict]), words);
}

function table(titles: string[], rows: (Node | string)[][]): HTMLElement {
  const head = create("tr", "", ...titles.map((title) => create("th", "", title)));
  const body = rows.map((cells) => create("tr", "", ...cells.map((cell) => create("td", "", cell))));
  return create("table", "", create("thead", "", head), create("tbody", "", ...body));
}

function when(ms: number): string {
  return new Date(ms).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });
}

function openSheet(title: string, ...content: Node[]): void {
  const sheet = byId("sheet", HTMLDialogElement);
  setText("sheet-title", title);
  part("sheet-body").replaceChildren(...content);
  if (!sheet.open) {
    sheet.showModal();
  }
}

export function showExercise(exercise: Exercise | null): void {
  part("start").hidden = exercise !== null;
  part("running").hidden = exercise === null;
  part("commissioning").hidden = !exercise?.checks;
  if (!exercise) {
    return;
  }
  const { checks } = exercise;
  const proved = checks?.filter((check) => check.verdict === "proved").length ?? 0;
  setText("who", `${inWords(exercise.level)}: ${exercise.trainee}`);
  setText("clock", clock(exercise.seconds));
  setText("step-count", String(exercise.step_count));
  setText("goal", checks ? `${proved}/${checks.length}` : String(exercise.faults_left ?? 0));
  setText("goal-name", checks ? "Proved" : "To find");
  setText("finish", checks ? "Finish and report" : "Give up");
  part("steps").hidden = checks !== undefined;
  fill("steps", exercise.steps, (steps) => steps.map(stepRow).reverse());
  fill("checks", checks ?? [], (items) => items.map(checkRow));
}

export function showReport(report: Report): void {
  const isCommissioning = report.level === "commissioning";
  const facts: [string, string][] = [
    ["Trainee", report.trainee],
    ["Began", when(report.began_ms)],
    ["Result", inWords(report.outcome)],
    ["Time", clock(report.seconds)],
    ["Steps", String(report.step_count)],
    ["Wrong names", String(report.wrong_names)],
  ];
  const pairs = facts.map(([name, value]) =>
    create("div", "", create("dt", "", name), create("dd", "", value)),
  );
  const items = report.items.map(({ title, verdict, note }) => [
    title,
    create("span", verdict, `${marks[verdict]} ${inWords(verdict)}`),
    verdict === "not_proved" ? "" : note,
  ]);
  const signatures = ["Trainee", "Instructor"].map((who) => create("span", "", `${who}'s signature`));
  const steps = create("ol", "steps", ...report.steps.map(stepRow));
  openSheet(
    isCommissioning ? "Commissioning report" : `${inWords(report.level)} exercise`,
    create("p", "muted", `Attempt ${report.number}, on a simulated half-barrier crossing.`),
    create("dl", "", ...pairs),
    table([isCommissioning ? "Check" : "Fault", "Verdict", "Note"], items),
    ...(isCommissioning ? [create("div", "signatures", ...signatures)] : []),
    create("section", isCommissioning ? "no-print" : "", create("h3", "", "Steps"), steps),
  );
}

export function showHistory(attempts: Attempt[], ask: Ask): void {
  const rows = attempts.map((attempt) => [
    when(attempt.began_ms),
    attempt.trainee,
    inWords(attempt.level),
    inWords(attempt.outcome),
    clock(attempt.seconds),
    String(attempt.step_count),
    button("Report", ask.bind(null, "report", { number: attempt.number })),
  ]);
  openSheet(
    "History",
    rows.length > 0
      ? table(["Began", "Trainee", "Level", "Result", "Time", "Steps", ""], rows)
      : create("p", "muted", "No exercise has been finished yet."),
  );
}
