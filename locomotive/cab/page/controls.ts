import { byId, onClick, part, setText } from "../../../common/web/dom";
import type { Feed } from "./feed";
import type { DriverInput, Request, View } from "./messages";
import { TrainForm } from "./train_form";

/** These lift some of the protection, so one stray touch must not be enough. */
const questions = {
  start_shunting: {
    title: "Start shunting?",
    detail: "You answer for every movement until you end shunting.",
  },
  pass_stop: {
    title: "Pass the signal at Stop?",
    detail: "Only on the dispatcher's order. It holds for one signal, on sight, and is recorded.",
  },
};

const refusalMs = 4000;

/** The buttons, and the sheets that they open. Each button keeps its place, whether it is open or not. */
export class Controls {
  private view: View | null = null;
  private sheet: keyof typeof questions | "confirm_train_data" | null = null;
  private readonly form = new TrainForm();
  private refusalTimer = 0;

  constructor(private readonly feed: Feed) {
    onClick("acknowledge", () => void this.ask({ request: "acknowledge" }));
    onClick("shunting", () => {
      if (this.isOpen("end_shunting")) {
        void this.ask({ request: "end_shunting" });
      } else {
        this.open("start_shunting");
      }
    });
    onClick("pass-stop", () => {
      this.open("pass_stop");
    });
    onClick("train-data", () => {
      this.open("confirm_train_data");
    });
    onClick("question-yes", () => {
      if (this.sheet) {
        void this.ask({ request: this.sheet });
      }
      this.open(null);
    });
    for (const id of ["question-no", "train-cancel"]) {
      onClick(id, () => {
        this.open(null);
      });
    }
    part("train-form").addEventListener("submit", (event) => {
      event.preventDefault();
      void this.submitTrain();
    });
  }

  show(view: View): void {
    this.view = view;
    this.enable("acknowledge", "acknowledge");
    this.enable("train-data", "confirm_train_data");
    this.enable("shunting", "start_shunting", "end_shunting");
    this.enable("pass-stop", "pass_stop");
    setText("shunting", view.mode === "shunting" ? "End shunting" : "Shunting");
    part("acknowledge").classList.toggle("wanted", view.awaits_acknowledgement || view.vigilance_due);
    part("train-data").classList.toggle("wanted", !view.train_data_confirmed);
    if (this.sheet && !this.isOpen(this.sheet)) {
      this.open(null);
    }
  }

  private isOpen(request: Request): boolean {
    return this.view?.open_requests.includes(request) ?? false;
  }

  private enable(id: string, ...requests: Request[]): void {
    byId(id, HTMLButtonElement).disabled = !requests.some((request) => this.isOpen(request));
  }

  private open(sheet: Controls["sheet"]): void {
    this.sheet = sheet;
    part("train-form").hidden = sheet !== "confirm_train_data";
    part("question").hidden = sheet === null || sheet === "confirm_train_data";
    if (sheet === "confirm_train_data" && this.view) {
      this.form.fill(this.view.train, this.view.driver);
    } else if (sheet === "start_shunting" || sheet === "pass_stop") {
      setText("question-title", questions[sheet].title);
      setText("question-detail", questions[sheet].detail);
    }
  }

  private async ask(input: DriverInput): Promise<void> {
    const refusal = await this.feed.ask(input);
    setText("refusal", refusal?.problem ?? "");
    clearTimeout(this.refusalTimer);
    this.refusalTimer = window.setTimeout(() => {
      setText("refusal", "");
    }, refusalMs);
  }

  private async submitTrain(): Promise<void> {
    // What is confirmed is what the form shows, even if the data in force has changed since it opened.
    const train = this.form.entered();
    const changed = JSON.stringify(train) !== JSON.stringify(this.view?.train);
    const driver = this.form.enteredDriver();
    const refusal = await this.feed.ask({
      request: "confirm_train_data",
      ...(changed && { train }),
      ...(driver !== this.view?.driver && { driver }),
    });
    if (refusal) {
      this.form.refuse(refusal);
    } else {
      this.open(null);
    }
  }
}
