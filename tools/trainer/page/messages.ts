// What views.cpp sends and classroom.cpp reads.
export const messageVersion = 1;

export interface Part {
  id: string;
  kind: "fuse" | "cable" | "link" | "front" | "back" | "coil" | "lamp" | "motor" | "device";
  label: string;
  title: string;
  /** At rest. */
  closed: boolean;
  /** The circuit of the relay that moves it. */
  relay: string | null;
  defects: string[];
}

export interface Circuit {
  id: string;
  group: string;
  title: string;
  /** At rest. */
  on: boolean;
  /** Stages in series, of branches in parallel, of parts in series. */
  stages: Part[][][];
  load: Part;
}

export interface Breakdown {
  id: string;
  title: string;
  part: string;
  defect: string;
  shows_as: string;
}

export interface Fault {
  part: string;
  defect: string;
  text: string;
  hidden: boolean;
  test: boolean;
}

export interface Item {
  title: string;
  verdict: "not_proved" | "proved" | "failed" | "found" | "not_found";
  note: string;
}

export interface Step {
  at_s: number;
  text: string;
}

interface Progress {
  trainee: string;
  level: string;
  seconds: number;
  step_count: number;
  wrong_names: number;
}

export interface Exercise extends Progress {
  steps: Step[];
  checks?: Item[];
  faults_left?: number;
}

export interface Attempt extends Progress {
  number: number;
  began_ms: number;
  outcome: string;
}

export interface Report extends Attempt {
  steps: Step[];
  items: Item[];
}

export interface Site {
  on: string[];
  turned: string[];
  occupied: Record<"a" | "road" | "b", boolean>;
  degrees: number[];
  train: { middle_m: number; takes_siding: boolean } | null;
  critical: boolean;
  not_critical: boolean;
  reported: string[];
}

export interface View {
  type: "view";
  speed: number;
  site: Site;
  faults: Fault[];
  exercise: Exercise | null;
  last_attempt: number | null;
}

export interface Reading {
  type: "reading";
  circuit: string;
  part: string;
  before: boolean;
  after: boolean;
  leaks: boolean;
}

export type Message =
  | View
  | Reading
  | { type: "diagram"; circuits: Circuit[]; breakdowns: Breakdown[] }
  | { type: "instructor"; faults: Fault[] }
  | { type: "verdict"; right: boolean }
  | { type: "history"; attempts: Attempt[] }
  | { type: "report"; report: Report }
  | { type: "refusal"; problem: string }
  | { type: "done" };

export type Ask = (action: string, details?: Record<string, string | number | boolean>) => void;
