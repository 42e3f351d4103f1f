import { button, create, field, input, report, select } from "../shell/parts";
import { formatDateTime, formatDuration } from "../shell/time";
import type { Player } from "./player";

const spans: [string, string][] = [
  ["10000", "10 seconds"],
  ["60000", "1 minute"],
  ["600000", "10 minutes"],
  ["3600000", "1 hour"],
  ["86400000", "1 day"],
  ["604800000", "1 week"],
];

/** The bar that chooses the period and replays it. */
export class Controls {
  readonly element: HTMLElement;
  private readonly live: HTMLButtonElement;
  private readonly play: HTMLButtonElement;
  private readonly slider = input("range", "time");
  private readonly clock = create("time", "clock");
  private readonly span = select("span", spans);
  private readonly zoomed = Object.assign(new Option(), { hidden: true });

  constructor(
    private readonly player: Player,
    ...more: HTMLElement[]
  ) {
    this.live = button("Live", () => player.follow());
    this.play = button("Play", () => {
      player[player.isPlaying ? "pause" : "play"]();
    });
    const step = (label: string, direction: 1 | -1): HTMLElement =>
      button(label, () => {
        player.step(direction);
      });
    const speed = select(
      "speed",
      ["0.1", "1", "10", "60", "600"].map((times) => [times, `× ${times}`]),
      "1",
    );
    speed.ariaLabel = "Speed";
    speed.addEventListener("change", () => (player.speed = Number(speed.value)));
    Object.assign(this.slider, { ariaLabel: "Time", min: "0", max: "1000" });
    this.slider.addEventListener("input", () => {
      player.seek(player.recording.from + (player.span * this.slider.valueAsNumber) / 1000);
    });
    this.play.classList.add("play");
    const transport = [this.live, step("Previous event", -1), this.play, step("Next event", 1), speed];
    const row = create("div", "tools", ...transport, this.slider, this.clock);
    this.element = create("section", "card replay no-print", this.periodForm(more), row);
  }

  show(): void {
    const { isLive, isPlaying, time, span, recording } = this.player;
    this.live.ariaPressed = String(isLive);
    const label = isPlaying ? "Pause" : "Play";
    // Replacing its text under a pressed pointer would swallow the click.
    if (this.play.textContent !== label) {
      this.play.textContent = label;
    }
    this.clock.textContent = this.slider.ariaValueText = formatDateTime(time, 2);
    this.slider.valueAsNumber = (1000 * (time - recording.from)) / span;
    if (this.zoomed.value !== String(span)) {
      Object.assign(this.zoomed, { value: String(span), text: formatDuration(span) });
      this.span.value = String(span);
    }
  }

  private periodForm(more: HTMLElement[]): HTMLElement {
    const { player } = this;
    const shift = (label: string, by: number): HTMLElement =>
      button(label, () => {
        const [{ from, to }, ms] = [player.recording, by * player.span];
        return player.replay(from + ms, to + ms, player.time + ms);
      });
    this.span.append(this.zoomed);
    this.span.addEventListener("change", () => {
      const span = Number(this.span.value);
      (player.isLive ? player.follow(span) : player.goTo(player.time, span)).catch((failure: unknown) => {
        this.span.value = String(player.span);
        report(failure);
      });
    });
    const when = Object.assign(input("datetime-local", "when"), { step: "1", required: true });
    const form = create(
      "form",
      "filters",
      field("Period", this.span),
      shift("Earlier", -0.5),
      shift("Later", 0.5),
      button("Last event", () => player.goTo(player.lastEventMs ?? Date.now())),
      field("Go to", when),
      create("button", "", "Go"),
      ...more,
    );
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      player.goTo(new Date(when.value).getTime()).catch(report);
    });
    return form;
  }
}
