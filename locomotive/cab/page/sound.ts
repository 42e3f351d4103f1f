import { part } from "../../../common/web/dom";

export type Sound = "news" | "notice" | "warning" | "brake" | "lost";

/** Pitches in hertz, one after another, and how long after its start a sound comes again. */
const tunes: Record<Sound, { pitches: number[]; noteSeconds: number; periodMs: number }> = {
  news: { pitches: [659, 880], noteSeconds: 0.2, periodMs: Infinity },
  notice: { pitches: [880, 880], noteSeconds: 0.12, periodMs: 2500 },
  warning: { pitches: [1175, 880, 1175, 880], noteSeconds: 0.12, periodMs: 650 },
  brake: { pitches: [440], noteSeconds: 0.6, periodMs: 1500 },
  lost: { pitches: [784, 587, 392], noteSeconds: 0.2, periodMs: Infinity },
};

/** A browser keeps a page silent until it is touched. Until then the page says that its sound is off. */
export class Sounder {
  private readonly audio = new AudioContext();
  private playing: Sound | null = null;
  private dueMs = 0;

  constructor() {
    const showState = (): void => {
      part("sound-off").hidden = this.audio.state === "running";
    };
    this.audio.addEventListener("statechange", showState);
    showState();
    for (const gesture of ["click", "keydown"]) {
      document.addEventListener(gesture, () => void this.audio.resume());
    }
  }

  /** Call it with each view: a sound repeats only while it is still wanted. */
  play(sound: Sound | null): void {
    const now = performance.now();
    if (sound !== this.playing) {
      this.playing = sound;
      this.dueMs = now;
    }
    if (sound === null || now < this.dueMs || this.audio.state !== "running") {
      return;
    }
    const { pitches, noteSeconds, periodMs } = tunes[sound];
    this.dueMs = now + periodMs;
    pitches.forEach((pitch, i) => {
      this.note(pitch, this.audio.currentTime + i * noteSeconds, noteSeconds);
    });
  }

  private note(frequency: number, start: number, seconds: number): void {
    const oscillator = new OscillatorNode(this.audio, { type: "triangle", frequency });
    const volume = new GainNode(this.audio, { gain: 0 });
    // Sharp edges would click.
    volume.gain.setTargetAtTime(0.7, start, 0.004);
    volume.gain.setTargetAtTime(0, start + seconds - 0.03, 0.006);
    oscillator.connect(volume).connect(this.audio.destination);
    oscillator.start(start);
    oscillator.stop(start + seconds);
  }
}
