/** What passes between this page and tools/demo/desk.cpp. */

export const messageVersion = 1;

export interface View {
  type: "view";
  cab_url: string;
  phase: "run_in" | "trial" | "free";
  time_s: number;
  speed_kmh: number;
  epv_open: boolean;
  taken_over: boolean;
  power: number;
  brake: number;
  reverser: string;
  signal: { name: string; distance_m: number; aspect: string } | null;
  timeline: { at_s: number; text: string }[];
}

export interface Refusal {
  type: "refusal";
  problem: string;
}

export interface Touch {
  power?: number;
  brake?: number;
  reverser?: string;
  aspect?: string;
  acknowledge?: true;
  again?: true;
}
