import { holdsAt, key, type State, type StationAlarm, type Witness } from "./station";

export interface Trace {
  relay: string;
  witness: Witness;
  before: State;
  at_ms: number[];
  states: State[];
}

export interface Events {
  from_ms: number;
  to_ms: number;
  last_event_ms: number | null;
  edition: string;
  traces: Trace[];
}

/** How many of the sorted times are at or before `ms`. */
function countUpTo(times: number[], ms: number): number {
  let [low, high] = [0, times.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    [low, high] = (times[middle] ?? 0) <= ms ? [middle + 1, high] : [low, middle];
  }
  return low;
}

/** What a station's relays did in one period. */
export class Recording {
  readonly from: number;
  readonly to: number;
  private readonly traces = new Map<string, Partial<Record<Witness, Trace>>>();
  private readonly times: number[];

  constructor(
    events: Events,
    readonly alarms: StationAlarm[],
  ) {
    this.from = events.from_ms;
    this.to = events.to_ms;
    for (const trace of events.traces) {
      this.traces.set(key(trace.relay), { ...this.traces.get(key(trace.relay)), [trace.witness]: trace });
    }
    this.times = events.traces.flatMap((trace) => trace.at_ms).sort((a, b) => a - b);
  }

  trace(name: string, witness: Witness): Trace | undefined {
    return this.traces.get(key(name))?.[witness];
  }

  /** A first report of its state is no move. */
  moves(name: string): boolean {
    return Object.values(this.traces.get(key(name)) ?? {}).some(({ before, states }) =>
      states.some((state, i) => ![state, "unknown"].includes(states[i - 1] ?? before)),
    );
  }

  eventAfter(ms: number): number | undefined {
    return this.times[countUpTo(this.times, ms)];
  }

  eventBefore(ms: number): number | undefined {
    return this.times[countUpTo(this.times, Math.ceil(ms) - 1) - 1];
  }
}

/** The station at one time of a recording. */
export class Moment {
  readonly alarms: StationAlarm[];

  constructor(
    readonly recording: Recording,
    readonly ms: number,
    /** Whose word the panel and the rungs take, where there are two. */
    private readonly preferred: Witness,
  ) {
    this.alarms = recording.alarms.filter((alarm) => holdsAt(alarm, ms));
  }

  /** Nothing if that witness says nothing of it. */
  by(witness: Witness, name: string): State | undefined {
    const trace = this.recording.trace(name, witness);
    return trace && (trace.states[countUpTo(trace.at_ms, this.ms) - 1] ?? trace.before);
  }

  state(name: string): State {
    return this.by(this.preferred, name) ?? this.by("seen", name) ?? this.by("expected", name) ?? "unknown";
  }

  /** Whether `state` is the replica's word in place of a sensor's. */
  isAssumed(name: string): boolean {
    return this.preferred === "seen" && !this.recording.trace(name, "seen");
  }
}

// Power in three values: it is unknown only if that depends on an unknown contact.

export function both(a: State, b: State): State {
  if (a === "down" || b === "down") {
    return "down";
  }
  return a === "up" && b === "up" ? "up" : "unknown";
}

export function inverse(state: State): State {
  return ({ up: "down", down: "up", unknown: "unknown" } as const)[state];
}

export function either(a: State, b: State): State {
  return inverse(both(inverse(a), inverse(b)));
}
