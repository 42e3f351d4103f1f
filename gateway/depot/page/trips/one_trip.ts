import { get, path } from "../shell/api";
import type { Geometry } from "../shell/line_map";
import { button, card, create, facts, heading, link } from "../shell/parts";
import { formatDateTime, formatDuration, formatTime } from "../shell/time";
import { href, type Screen } from "../shell/view";
import { Chart, type Against } from "./chart";
import { showCourse } from "./course";
import { Cursor } from "./cursor";
import { EventTable } from "./events";
import { describeBand, type SignalNames } from "./lanes";
import { reviewCard } from "./review";
import { bandAt, findingBadge, formatDistance, formatSpeed, isAlert, isBrake, lastThat } from "./trip";
import { recordBadges, sampleAt, timeOf, type Finding, type Trip } from "./trip";

/** What the chart shows around a finding. */
const closeUpMs = 120_000;

function downloads(screen: Screen, trip: Trip): HTMLElement[] {
  const tool = (label: string, address: string, more: object = { download: "" }): HTMLElement =>
    Object.assign(link(path`/api/trips/${trip.id}/` + address, label), { className: "button" }, more);
  return [
    tool("Incident report", "report", { target: "_blank" }),
    ...["CSV", "GPX", "GeoJSON"].map((format) => tool(format, `export?format=${format.toLowerCase()}`)),
    ...(screen.user.hides_drivers ? [] : [tool("Trip file", "file")]),
  ];
}

function overview(trip: Trip): HTMLElement {
  const drivers = trip.drivers?.length ? trip.drivers.join(", ") : "Not recorded";
  const proof = create("p", trip.integrity === "broken" ? "notice bad" : "muted", trip.proof);
  proof.id = "proof";
  for (const id of trip.other_copies) {
    proof.append(" ", link(href(["trips", id]), `Trip ${id} is another copy, and differs.`));
  }
  const entries = facts([
    ["Driver", trip.drivers ? drivers : "Hidden"],
    ["Train", trip.train || "–"],
    ["Line", `${trip.line_name}, revision ${trip.line_revision}`],
    ["Lasted", formatDuration(trip.duration_ms)],
    ["Ran", formatDistance(trip.distance_m)],
    ["Top speed", formatSpeed(trip.top_kmh)],
  ]);
  return create("section", "card trip-overview", entries, create("div", "", ...recordBadges(trip), proof));
}

function findingsCard(trip: Trip, onPick: (finding: Finding) => void): HTMLElement {
  const items = trip.findings.map((finding) => {
    const item = button("", onPick.bind(null, finding), "trip-finding");
    const time = create("span", "muted", formatTime(trip.started_ms + Math.max(finding.at_ms, 0)));
    item.append(findingBadge(finding.kind), time, create("span", "", finding.sentence));
    return item;
  });
  const none = create("p", "notice good", "Nothing was found in this trip.");
  return card("Findings", items.length > 0 ? create("div", "trip-findings", ...items) : none);
}

/** The values at the cursor. It is also the chart's legend. */
function readout(trip: Trip, cursor: Cursor, nameOf: SignalNames): HTMLElement {
  const shown = Object.assign(create("div", "trip-readout"), { id: "readout" });
  const { distance_m, speed_kmh, permitted_kmh, signal_distance_m } = trip.samples;
  cursor.follow(({ sample }) => {
    const ahead = signal_distance_m[sample] ?? null;
    const aspect = describeBand(bandAt(trip, "aspect", sample), nameOf);
    const speed = speed_kmh[sample] ?? null;
    shown.replaceChildren(
      facts([
        ["Time", formatTime(timeOf(trip, sample), 1)],
        ["Run", `${((distance_m[sample] ?? 0) / 1000).toFixed(3)} km`],
        [speed !== null && speed < -0.5 ? "Backwards" : "Speed", formatSpeed(speed)],
        ["Permitted", formatSpeed(permitted_kmh[sample])],
        ["Next signal", ahead === null ? aspect : `${aspect}, in ${formatDistance(ahead)}`],
        ["Mode", describeBand(bandAt(trip, "mode", sample), nameOf)],
      ]),
    );
  });
  return shown;
}

/** Says why the warning or the brake at the cursor came. */
function whyBox(trip: Trip, cursor: Cursor): HTMLElement {
  const box = Object.assign(create("div", ""), { id: "why", role: "status" });
  const alerts = trip.events.filter(isAlert);
  const hint =
    alerts.length > 0
      ? "Click a brake or a warning to see why it came."
      : "There was no warning and no brake.";
  cursor.follow(({ sample, isSet, event }) => {
    if (!isSet) {
      return;
    }
    const latest = alerts[lastThat(alerts, (one) => one.sample <= sample)];
    const inForce = bandAt(trip, "alert", sample)?.state === latest?.kind ? latest : undefined;
    const alert = event && isAlert(event) ? event : inForce;
    box.className = `notice ${alert ? (isBrake(alert) ? "bad" : "warning") : "quiet"}`;
    box.replaceChildren(
      alert ? create("b", "", alert.sentence) : hint,
      create("div", "", alert?.circumstances ?? ""),
    );
    if (typeof alert?.reason?.margin_m === "number") {
      box.append(
        create(
          "small",
          "",
          "The margin is the room left if the EPV opens at that moment and the brakes are at their worst.",
        ),
      );
    }
  });
  return box;
}

function chartTools(
  trip: Trip,
  chart: Chart,
  against: Against,
  chosen: (against: Against) => void,
): HTMLElement[] {
  const axes = (["time", "distance"] as const).map((axis) => {
    const choose = (): void => {
      chart.plotAgainst(axis);
      chosen(axis);
      for (const other of axes) {
        other.ariaPressed = String(other === made);
      }
    };
    const made = button(axis === "time" ? "Time" : "Distance", choose);
    made.ariaPressed = String(axis === against);
    return made;
  });
  const tool = (sign: string, title: string, action: () => void): HTMLElement =>
    Object.assign(button(sign, action), { title, ariaLabel: title });
  return [
    create("span", "trip-group", ...axes),
    create(
      "span",
      "trip-group",
      tool("‹", "Earlier", chart.pan.bind(chart, -0.5)),
      tool("+", "Zoom in", chart.zoom.bind(chart, 0.5, undefined)),
      tool("−", "Zoom out", chart.zoom.bind(chart, 2, undefined)),
      tool("›", "Later", chart.pan.bind(chart, 0.5)),
    ),
    button("Whole trip", chart.showSamples.bind(chart, 0, trip.samples.at_ms.length - 1)),
  ];
}

function runningNotice(): HTMLElement {
  const again = button(
    "Show the newest",
    () => dispatchEvent(new HashChangeEvent("hashchange")),
    "trip-link",
  );
  return create(
    "p",
    "notice info",
    "This trip is still running, and is shown as far as it had arrived. ",
    again,
  );
}

function showRecord(screen: Screen, trip: Trip, cursor: Cursor, line?: Geometry): void {
  const names = new Map(line?.signals.map(({ id, name }) => [id, name || id]));
  const nameOf = (id: string): string => names.get(id) ?? id;
  const [tools, plotted, map] = [
    create("div", "tools"),
    create("div", "trip-chart"),
    create("div", "trip-map"),
  ];
  const title = create(
    "div",
    "heading",
    create("h2", "", "Speed"),
    create("span", "muted", "Drag to zoom"),
    tools,
  );
  const closeIn = ({ at_ms, until_ms }: Finding): void => {
    chart.showSamples(sampleAt(trip, at_ms - closeUpMs), sampleAt(trip, until_ms + closeUpMs));
    cursor.set(sampleAt(trip, at_ms));
  };
  const chartCard = card("", title, readout(trip, cursor, nameOf), plotted, whyBox(trip, cursor));
  const left = create("div", "stack", chartCard, new EventTable(trip, cursor).card);
  const right = create(
    "div",
    "stack",
    findingsCard(trip, closeIn),
    card("", map),
    reviewCard(screen.user, trip, cursor),
  );
  screen.root.append(create("div", "trip-columns", left, right));

  let against: Against = screen.query.get("against") === "distance" ? "distance" : "time";
  const remember = (): void => {
    screen.setQuery({
      at: trip.samples.at_ms[cursor.sample],
      against: against === "time" ? undefined : against,
    });
  };
  const chart = new Chart(screen, plotted, trip, cursor, nameOf, against);
  tools.append(
    ...chartTools(trip, chart, against, (chosen) => {
      against = chosen;
      remember();
    }),
  );
  showCourse(screen, map, trip, cursor, line);

  const asked = Number(screen.query.get("at") ?? NaN);
  cursor.set(sampleAt(trip, Number.isFinite(asked) ? asked : (trip.gravest?.at_ms ?? 0)));
  cursor.follow(({ isSet }) => {
    if (isSet) {
      remember();
    }
  });
}

export async function showTrip(screen: Screen): Promise<void> {
  const address = path`/api/trips/${screen.param("id")}`;
  const [trip, { line }] = await Promise.all([
    get<Trip>(address),
    get<{ line: Geometry | null }>(`${address}/line`),
  ]);
  const title = `${trip.unit}, ${formatDateTime(trip.started_ms)}`;
  const cursor = new Cursor(trip.samples.at_ms.length);
  screen.setTitle(title);
  screen.root.append(heading(title, ...downloads(screen, trip)), overview(trip));
  if (trip.running) {
    screen.root.append(runningNotice());
  }
  if (trip.samples.at_ms.length > 0) {
    showRecord(screen, trip, cursor, line ?? undefined);
  } else {
    const nothing = create("p", "empty", "No sample of this trip has arrived.");
    screen.root.append(
      nothing,
      findingsCard(trip, () => undefined),
      reviewCard(screen.user, trip, cursor),
    );
  }
}
