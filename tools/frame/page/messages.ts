export const messageVersion = 1;

export type Position = "normal" | "reversed";

export interface Lever {
  lever: number;
  name: string;
  kind: "signal" | "points" | "spare" | "other";
  position: Position;
}

export interface Motor {
  lever: number;
  lies: Position | null;
  pulses: number;
}

export interface Route {
  name: string;
  steps: { setting: string; holds: boolean }[];
}

export interface View {
  type: "view";
  name: string;
  levers: Lever[];
  routes: Route[];
  clear_route: string | null;
  motors: Motor[];
  has_module: boolean;
  module_fault: string;
}

/** To a move. Both are empty if it was made. */
export interface Answer {
  type: "answer";
  held_by: number[];
  sentence: string;
}
