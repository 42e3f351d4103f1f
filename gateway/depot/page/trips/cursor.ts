import type { TripEvent } from "./trip";

export interface Moment {
  sample: number;
  /** False while the pointer merely passes over it. */
  isSet: boolean;
  /** The one that was picked, since a sample may have several. */
  event?: TripEvent | undefined;
}

/** The one moment that the chart, the map, the events and the notes all show. */
export class Cursor {
  private readonly followers: ((moment: Moment) => void)[] = [];
  private moment: Moment = { sample: 0, isSet: true };

  constructor(private readonly samples: number) {}

  /** Where it was last set. */
  get sample(): number {
    return this.moment.sample;
  }

  follow(follower: (moment: Moment) => void): void {
    this.followers.push(follower);
  }

  set(sample: number, event?: TripEvent): void {
    this.moment = { sample: Math.max(0, Math.min(sample, this.samples - 1)), isSet: true, event };
    this.tell(this.moment);
  }

  /** Without a sample, it goes back to where it was set. */
  glance(sample?: number): void {
    this.tell(sample === undefined ? { ...this.moment, isSet: false } : { sample, isSet: false });
  }

  private tell(moment: Moment): void {
    for (const follower of this.followers) {
      follower(moment);
    }
  }
}
