import type uPlot from "uplot";

import { get, path } from "../shell/api";
import { card, colour, create, report, select } from "../shell/parts";
import { plot, timeSeries } from "../shell/plot";
import type { Screen } from "../shell/view";

interface Step {
  from_ms: number;
  least_ms: number;
  median_ms: number;
  most_ms: number;
}

const minute = 60_000;
const day = 1440 * minute;
const periods = [
  { label: "Hour", span: 60 * minute, step: 10_000 },
  { label: "Day", span: day, step: 10 * minute },
  { label: "Week", span: 7 * day, step: 60 * minute },
  { label: "12 weeks", span: 84 * day, step: day },
  { label: "Year", span: 364 * day, step: day },
] as const;

/** How long the chosen relay has taken to pick up. One that is wearing out creeps upwards. */
export class PickUps {
  readonly element: HTMLElement;
  private readonly title = create("h2", "");
  private readonly choice = select(
    "pick-up-period",
    periods.map(({ label }) => [label, label]),
    "12 weeks",
  );
  private readonly area = create("div", "");
  private readonly summary = create("p", "pick-up-summary muted");
  private chart: uPlot | undefined;
  private asked = 0;
  private subject: { relay: string; to: number } | undefined;

  constructor(
    private readonly screen: Screen,
    private readonly station: string,
  ) {
    this.choice.ariaLabel = "Period of pick-up times";
    this.choice.addEventListener("change", () => void this.load().catch(report));
    this.element = card("", create("div", "heading", this.title, this.choice), this.summary, this.area);
    this.element.hidden = true;
  }

  /** Up to the station's last event, whatever period is being replayed. */
  async show(relay: string | undefined, to: number): Promise<void> {
    this.subject = relay === undefined ? undefined : { relay, to };
    this.element.hidden = relay === undefined;
    await this.load();
  }

  private async load(): Promise<void> {
    const asked = ++this.asked;
    if (!this.subject) {
      return;
    }
    const { relay, to } = this.subject;
    const { span, step } = periods[this.choice.selectedIndex] ?? periods[0];
    const end = (Math.floor(to / step) + 1) * step;
    const address = path`/api/stations/${this.station}/relays/${relay}/pick-ups`;
    const { steps } = await get<{ steps: Step[] }>(address, { to: end, span_ms: span, step_ms: step });
    if (asked !== this.asked) {
      return;
    }
    const [first, last] = [steps.at(0), steps.at(-1)];
    this.title.textContent = `Pick-up times of ${relay}`;
    this.summary.textContent =
      first && last
        ? `The first median is ${first.median_ms} ms and the last ${last.median_ms} ms.`
        : "None was measured in this period.";
    this.area.hidden = !first;
    if (first) {
      const column = (name: keyof Step): number[] => steps.map((one) => one[name]);
      this.chart ??= this.makeChart();
      this.chart.setData([column("from_ms"), column("median_ms"), column("most_ms"), column("least_ms")]);
      this.chart.setScale("x", { min: first.from_ms - step, max: end });
    }
  }

  private makeChart(): uPlot {
    const edge = { stroke: colour("rule"), points: { show: false } };
    const median = {
      label: "Median (ms)",
      stroke: colour("series-1"),
      width: 2,
      points: { show: true, size: 5 },
    };
    const options = {
      height: 200,
      padding: [10, 40, 0, 0] as uPlot.Padding,
      series: [timeSeries, median, { label: "Slowest", ...edge }, { label: "Quickest", ...edge }],
      bands: [{ series: [2, 3] as [number, number], fill: "#0072b222" }],
      scales: {
        y: { range: (_plot: uPlot, _least: number, most: number): [number, number] => [0, 1.1 * most + 1] },
      },
    };
    return plot(this.screen, this.area, options, [[], [], [], []]);
  }
}
