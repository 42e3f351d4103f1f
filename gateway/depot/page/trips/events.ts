import { button, card, create, select, table, type Column } from "../shell/parts";
import { formatTime } from "../shell/time";
import type { Cursor, Moment } from "./cursor";
import { formatSpeed, isAlert, isBrake, lastThat, timeOf, type Trip, type TripEvent } from "./trip";

/** A long trip has thousands, so only those around the cursor are in the document. */
const mostRows = 120;

const selections: Record<string, [label: string, keeps: (event: TripEvent) => boolean]> = {
  all: ["All events", () => true],
  alerts: ["Warnings and brakes", isAlert],
  driver: ["The driver's actions", ({ kind }) => kind === "driver_action" || kind === "driver"],
  signals: ["Signals", ({ kind }) => kind === "aspect"],
};

function rowClass(event: TripEvent): string {
  if (isBrake(event)) {
    return "trip-brake";
  }
  return isAlert(event) ? "trip-warning" : "";
}

export class EventTable {
  readonly card: HTMLElement;
  private readonly scroller = create("div", "trip-events");
  private events: TripEvent[];
  private first: number | undefined;

  constructor(
    private readonly trip: Trip,
    private readonly cursor: Cursor,
  ) {
    this.events = trip.events;
    const choice = select(
      "events",
      Object.entries(selections).map(([name, [label]]) => [name, label]),
    );
    choice.ariaLabel = "Which events";
    choice.addEventListener("change", () => {
      this.events = trip.events.filter((event) => selections[choice.value]?.[1](event));
      this.first = undefined;
      this.follow({ sample: cursor.sample, isSet: true });
    });
    this.card = card("", create("div", "heading", create("h2", "", "Events"), choice), this.scroller);
    cursor.follow((moment) => {
      this.follow(moment);
    });
  }

  private columns(): Column<TripEvent>[] {
    const { trip } = this;
    const { distance_m, speed_kmh } = trip.samples;
    const words = ({ kind, state, sentence }: TripEvent): string =>
      kind === "driver" && state !== "" ? `${sentence}: ${state}` : sentence;
    return [
      { title: "Time", cell: ({ sample }) => formatTime(timeOf(trip, sample), 1), className: "tight" },
      {
        title: "km",
        cell: ({ sample }) => ((distance_m[sample] ?? 0) / 1000).toFixed(3),
        className: "number",
      },
      { title: "Speed", cell: ({ sample }) => formatSpeed(speed_kmh[sample]), className: "number" },
      { title: "Event", cell: words },
    ];
  }

  private fill(around: number): void {
    const first = Math.max(0, Math.min(around - mostRows / 2, this.events.length - mostRows));
    const pick = (event: TripEvent): void => {
      this.cursor.set(event.sample, event);
    };
    const more = (label: string, event?: TripEvent): HTMLElement[] =>
      event ? [button(label, pick.bind(this, event))] : [];
    const rows = this.events.slice(first, first + mostRows);
    this.first = first;
    this.scroller.replaceChildren(
      ...more("Earlier events", this.events[first - 1]),
      table(this.columns(), rows, { empty: "None.", rowClass, onPick: pick }),
      ...more("Later events", this.events[first + mostRows]),
    );
  }

  private follow({ sample, isSet, event }: Moment): void {
    const picked = event ? this.events.indexOf(event) : -1;
    const at = picked >= 0 ? picked : lastThat(this.events, (one) => one.sample <= sample);
    const index = Math.max(at, 0);
    if (this.first === undefined || (isSet && (index < this.first || index >= this.first + mostRows))) {
      this.fill(index);
    }
    const row = this.scroller.querySelectorAll("tbody tr")[at - (this.first ?? 0)];
    this.scroller.querySelector(".chosen")?.classList.remove("chosen");
    row?.classList.add("chosen");
    // Not scrollIntoView, which would move the whole page away from the chart.
    const [box, frame] = [row?.getBoundingClientRect(), this.scroller.getBoundingClientRect()];
    if (isSet && box && (box.top < frame.top + 30 || box.bottom > frame.bottom)) {
      this.scroller.scrollTop += box.top - frame.top - frame.height / 2;
    }
  }
}
