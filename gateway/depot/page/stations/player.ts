import { get, path } from "../shell/api";
import { Recording, type Events } from "./recording";
import type { Station, StationAlarm } from "./station";

const shortestSpan = 100;

/** Which period is shown, and which time in it. Live, the period ends now and the time is its end. */
export class Player {
  recording: Recording;
  lastEventMs: number | null;
  time = 0;
  isLive = false;
  isPlaying = false;
  speed = 1;
  /** Called after each change; `isNew` if the recording is another. */
  onChange: (isNew: boolean) => void = () => undefined;
  private asked = 0;
  private loading = 0;
  private frame = 0;

  constructor(public station: Station) {
    this.recording = new Recording(
      { from_ms: 0, to_ms: 1, last_event_ms: null, edition: "", traces: [] },
      [],
    );
    this.lastEventMs = station.last_event_ms;
  }

  get span(): number {
    return this.recording.to - this.recording.from;
  }

  async follow(span = this.span): Promise<void> {
    this.pause();
    await this.load(span);
  }

  /** `time` is kept within the period. */
  async replay(from: number, to: number, time = this.time): Promise<void> {
    this.isLive = false;
    const span = Math.max(Math.round(to - from), shortestSpan);
    await this.load(span, { to: Math.round(from) + span, time });
  }

  /** With more of what led to that time than of what came after. */
  async goTo(time: number, span = this.span): Promise<void> {
    this.pause();
    await this.replay(time - 0.75 * span, time + 0.25 * span, time);
  }

  seek(time: number): void {
    ++this.asked;
    this.isLive = false;
    this.time = this.within(time);
    this.onChange(false);
  }

  step(direction: 1 | -1): void {
    const { recording, time } = this;
    this.pause();
    this.seek(
      (direction > 0 ? recording.eventAfter(time) : recording.eventBefore(time)) ?? direction * Infinity,
    );
  }

  play(): void {
    this.isPlaying = true;
    this.seek(this.time >= this.recording.to - 1 ? this.recording.from : this.time);
    let previous = performance.now();
    const advance = (): void => {
      const now = performance.now();
      const time = this.time + (now - previous) * this.speed;
      previous = now;
      this.time = this.within(time);
      this.isPlaying = time < this.recording.to - 1;
      this.frame = this.isPlaying ? requestAnimationFrame(advance) : 0;
      this.onChange(false);
    };
    this.frame = requestAnimationFrame(advance);
  }

  pause(): void {
    cancelAnimationFrame(this.frame);
    if (this.isPlaying) {
      this.isPlaying = false;
      this.onChange(false);
    }
  }

  /** Brings a live period up to date, unless the user is just then asking for another. */
  async refresh(): Promise<void> {
    if (this.isLive && this.loading === 0) {
      await this.load(this.span);
    }
  }

  private within(time: number): number {
    return Math.min(Math.max(time, this.recording.from), this.recording.to - 1);
  }

  private async load(span: number, past?: { to: number; time: number }): Promise<void> {
    const asked = ++this.asked;
    const address = path`/api/stations/${this.station.name}`;
    ++this.loading;
    try {
      const events = await get<Events>(`${address}/events`, { to: past?.to, span_ms: span });
      const period = { from: events.from_ms, to: events.to_ms };
      const { alarms } = await get<{ alarms: StationAlarm[] }>(`${address}/alarms`, period);
      const isKnown = events.edition === this.station.edition;
      const station = isKnown ? this.station : await get<Station>(address, { at: events.to_ms });
      if (asked === this.asked) {
        this.station = station;
        this.lastEventMs = events.last_event_ms;
        this.recording = new Recording(events, alarms);
        this.isLive = !past;
        this.time = this.within(past?.time ?? Infinity);
        this.onChange(true);
      }
    } finally {
      --this.loading;
    }
  }
}
