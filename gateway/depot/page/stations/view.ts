import { get, path } from "../shell/api";
import { button, card, create, field, heading, report, select } from "../shell/parts";
import { formatDateTime } from "../shell/time";
import type { Screen } from "../shell/view";
import { Circuit } from "./circuit";
import { Controls } from "./controls";
import { Panel } from "./panel";
import { PickUps } from "./pick_ups";
import { Player } from "./player";
import { Rack, rackLegend } from "./rack";
import { Moment } from "./recording";
import { contactsOf, key, relayOf, type Station, type StationAlarm } from "./station";
import { Timing } from "./timing";

const usualSpan = 60_000;
const mostAlarmsListed = 5;

interface Pictures {
  station: Station;
  panel: Panel | undefined;
  circuit: Circuit | undefined;
  rack: Rack;
}

/** One station: the time that the player stands at drives the panel, the rack and the rungs alike. */
class StationView {
  private readonly basis = select("basis", [
    ["seen", "As seen"],
    ["expected", "As expected"],
  ]);
  private readonly rows = select("rows", [
    ["moving", "Those that move"],
    ["circuit", "The chosen circuit"],
    ["all", "All"],
  ]);
  private readonly status = create("span", "muted");
  private readonly absence = create("p", "notice warning");
  private readonly alarms = create("div", "stack station-alarms");
  private readonly layout = create("div", "station-layout");
  private readonly controls: Controls;
  private readonly timing: Timing;
  private readonly pickUps: PickUps;
  private pictures: Pictures | undefined;
  private listed = "";
  private remembering = 0;
  private chosen: string;

  constructor(
    private readonly screen: Screen,
    private readonly player: Player,
  ) {
    const { name, unit } = player.station;
    this.chosen = screen.query.get("relay") ?? "";
    this.controls = new Controls(player, ...(unit === null ? [] : [field("Panel and circuit", this.basis)]));
    this.pickUps = new PickUps(screen, name);
    this.timing = new Timing({
      seek: (ms) => {
        player.seek(ms);
      },
      zoom: (from, to) => void player.replay(from, to).catch(report),
      choose: this.choose,
    });
    this.absence.hidden = true;
    screen.root.append(
      heading(name, this.status),
      this.controls.element,
      this.absence,
      this.alarms,
      this.layout,
      this.timingCard(),
      this.pickUps.element,
    );
    player.onChange = this.show;
    const redraw = (): void => {
      this.show(true);
    };
    this.basis.addEventListener("change", redraw);
    this.rows.addEventListener("change", redraw);
    addEventListener("resize", redraw);
    screen.onLeave(() => {
      removeEventListener("resize", redraw);
      player.pause();
    });
  }

  readonly choose = (name: string): void => {
    this.chosen = name;
    this.show(true);
    this.showPickUps().catch(report);
  };

  /** The relay of the newest alarm, if the address names none. */
  async begin(): Promise<void> {
    const [alarm] = this.moment().alarms;
    this.chosen ||= alarm ? relayOf(alarm) : "";
    this.show(true);
    await Promise.all([this.showPickUps(), this.checkUnit()]);
  }

  /** An alarm that comes while no relay is chosen shows its rung. */
  async refresh(): Promise<void> {
    await this.player.refresh();
    const [alarm] = this.moment().alarms;
    if (alarm && this.chosen === "" && this.player.isLive) {
      this.choose(relayOf(alarm));
    }
  }

  // States hold until the next event, so a silent unit would look like a quiet station.
  async checkUnit(): Promise<void> {
    const { unit } = this.player.station;
    if (this.player.isLive && unit !== null) {
      const { units } = await get<{ units: { id: string; connected: boolean }[] }>("/api/live");
      const isConnected = units.some(({ id, connected }) => id === unit && connected);
      this.absence.textContent = isConnected
        ? ""
        : `The unit ${unit} is not connected: these are the last states that it sent.`;
      this.show(false);
    }
  }

  private async showPickUps(): Promise<void> {
    const { recording, lastEventMs } = this.player;
    await this.pickUps.show(recording.trace(this.chosen, "seen")?.relay, lastEventMs ?? recording.to);
  }

  private moment(): Moment {
    return new Moment(
      this.player.recording,
      this.player.time,
      this.basis.value === "seen" ? "seen" : "expected",
    );
  }

  private readonly show = (isNew: boolean): void => {
    const { station, recording, time, isLive, lastEventMs } = this.player;
    const pictures = this.pictures?.station === station ? this.pictures : this.lay(station);
    const moment = this.moment();
    if (isNew) {
      this.timing.draw(recording, this.rowNames(pictures, moment), this.chosen);
      const source = station.unit === null ? "Known from a logger only" : `Unit ${station.unit}`;
      const last = lastEventMs === null ? "no events yet" : `last event ${formatDateTime(lastEventMs)}`;
      this.status.textContent = `${source} · ${last}`;
    }
    this.absence.hidden = !isLive || this.absence.textContent === "";
    this.controls.show();
    this.timing.showTime(time);
    pictures.panel?.show(moment);
    pictures.rack.show(moment, this.chosen);
    pictures.circuit?.show(moment, this.chosen);
    this.listAlarms(recording.alarms);
    this.remember();
  };

  // Browsers limit how often the address may change, so it waits until the time stands still.
  private remember(): void {
    clearTimeout(this.remembering);
    this.remembering = setTimeout(() => {
      const { isLive, time, span, recording } = this.player;
      const past = isLive ? {} : { at: Math.floor(time), to: recording.to };
      this.screen.setQuery({ relay: this.chosen, span: span === usualSpan ? undefined : span, ...past });
    }, 200);
  }

  private lay(station: Station): Pictures {
    const panel = station.panel.length > 0 ? new Panel(station.panel) : undefined;
    const circuit = station.rungs.length > 0 ? new Circuit(station, this.choose) : undefined;
    const rack = new Rack(station.variables, this.choose);
    const drawings = [
      ...(panel ? [card("Panel", panel.element)] : []),
      ...(circuit ? [circuit.element] : []),
    ];
    this.layout.replaceChildren(
      ...(drawings.length > 0 ? [create("div", "stack", ...drawings)] : []),
      card("Rack", rack.element, ...(station.unit === null ? [] : [rackLegend()])),
    );
    this.pictures = { station, panel, circuit, rack };
    return this.pictures;
  }

  private timingCard(): HTMLElement {
    this.rows.ariaLabel = "Relays in the timing diagram";
    const entry = (swatch: string): HTMLElement =>
      create("span", "", create("i", `swatch ${swatch}`), ` ${swatch}`);
    const hint = create("span", "", "Click to set the time; drag to zoom.");
    const legend = create("p", "station-legend", entry("seen"), entry("expected"), entry("unknown"), hint);
    return card(
      "",
      create("div", "heading", create("h2", "", "Timing"), this.rows),
      this.timing.element,
      legend,
    );
  }

  private rowNames({ station, circuit }: Pictures, moment: Moment): string[] {
    const { recording } = moment;
    const inCircuit = (circuit?.rungsOf(this.chosen, moment) ?? []).flatMap((rung) =>
      contactsOf(rung.network),
    );
    const noted =
      this.rows.value === "circuit"
        ? inCircuit.map((one) => one.variable)
        : recording.alarms.map((one) => one.subject);
    const wanted = new Set([this.chosen, ...noted].map(key));
    const order = ["button", "input", "relay", "internal"];
    return station.variables
      .filter(({ name, role }) => {
        const moves = this.rows.value === "moving" && role !== "internal" && recording.moves(name);
        const isReported = recording.trace(name, "seen") ?? recording.trace(name, "expected");
        return moves || wanted.has(key(name)) || (this.rows.value === "all" && isReported);
      })
      .sort((a, b) => order.indexOf(a.role) - order.indexOf(b.role))
      .map(({ name }) => name);
  }

  private listAlarms(alarms: StationAlarm[]): void {
    const look = JSON.stringify(alarms);
    if (look === this.listed) {
      return;
    }
    this.listed = look;
    const notices = alarms.slice(0, mostAlarmsListed).map((alarm) => {
      const end = alarm.cleared_ms === null ? "still open" : `cleared ${formatDateTime(alarm.cleared_ms)}`;
      const show = button("Show", async () => {
        await this.player.goTo(alarm.raised_ms);
        this.choose(relayOf(alarm));
      });
      const text = create(
        "span",
        "",
        create("b", "", `${formatDateTime(alarm.raised_ms)}, ${end}. `),
        alarm.sentence,
      );
      return create("p", `notice ${alarm.severity === "critical" ? "bad" : "warning"}`, text, show);
    });
    const rest = alarms.length - notices.length;
    this.alarms.replaceChildren(
      ...notices,
      ...(rest > 0 ? [create("p", "muted", `And ${rest} older alarms in this period.`)] : []),
    );
    this.alarms.hidden = alarms.length === 0;
  }
}

export async function showStation(screen: Screen): Promise<void> {
  const station = await get<Station>(path`/api/stations/${screen.param("name")}`);
  screen.setTitle(station.name);
  const number = (name: string): number | undefined => Number(screen.query.get(name)) || undefined;
  const player = new Player(station);
  const view = new StationView(screen, player);
  const [at, to, span = usualSpan] = [number("at"), number("to"), number("span")];
  if (to !== undefined) {
    await player.replay(to - span, to, at ?? to);
  } else if (at !== undefined || station.unit === null) {
    await player.goTo(at ?? station.last_event_ms ?? Date.now(), span);
  } else {
    await player.follow(span);
  }
  await view.begin();
  screen.every(500, () => view.refresh());
  screen.every(2000, () => view.checkUnit());
}
