// The messages between the unit and this page, as docs/driver.md describes them.

export const messageVersion = 1;

export type Mode =
  | "start_up" | "full" | "shunting" | "passing_stop" | "call_on" | "trip" | "recovery" | "isolated";
export type Alert = "none" | "overspeed" | "warning" | "service_brake" | "emergency_brake";
export type Brake = "released" | "traction_cut" | "service" | "emergency";
export type Reporting = "expired" | "unsupervised" | "fresh";
export type Aspect = "stop" | "dark" | "call_on" | "caution" | "clear";
export type PointPosition = "no_end_position" | "trailed" | "left" | "right";
export type CrossingState = "unknown" | "failed" | "out_of_use" | "open" | "closing" | "closed";
export type EpvRelay = "unproven" | "testing" | "proven" | "welded" | "open";
export type Request = "acknowledge" | "confirm_train_data" | "start_shunting" | "end_shunting" | "pass_stop";

export interface Target {
  cause: string;
  name: string;
  distance_m: number;
  speed_kmh: number;
}

export interface SignalAhead {
  name: string;
  distance_m: number;
  reporting: Reporting;
  aspect: Aspect | null;
  speed_kmh: number | null;
}

export interface PointAhead {
  name: string;
  distance_m: number;
  reporting: Reporting;
  position: PointPosition | null;
  facing: boolean;
}

export interface CrossingAhead {
  name: string;
  distance_m: number;
  reporting: Reporting;
  state: CrossingState | null;
  passage: "stop" | "caution" | "free";
  caution_kmh: number;
}

export interface RadioHole {
  name: string;
  distance_m: number;
  length_m: number;
}

export type Values = Record<string, unknown>;

/** As in a train file. */
export interface Train extends Values {
  name: string;
  length_m: number;
  max_speed_kmh: number;
  brakes: Values & { model: string };
}

export interface View {
  type: "view";
  version: number;
  sent_ms: number;
  speed_kmh: number | null;
  standstill: boolean;
  permitted_kmh: number | null;
  mode: Mode;
  shadow: boolean;
  alert: Alert;
  reason: Target | null;
  countdown_s: number | null;
  brake: Brake;
  awaits_acknowledgement: boolean;
  target: Target | null;
  signal: SignalAhead | null;
  points: PointAhead[];
  crossing: CrossingAhead | null;
  vigilance_due: boolean;
  orders_overdue: boolean;
  weak_brakes_pct: number | null;
  position: "unknown" | "ambiguous" | "located";
  gnss: "absent" | "distrusted" | "trusted";
  wheel: "dead" | "slipping" | "good";
  radio_hole: RadioHole | null;
  epv_relay: EpvRelay;
  line_mismatch: boolean;
  link_up: boolean;
  bearer: string | null;
  recorder_fault: boolean;
  certificate_days: number | null;
  waiting_revision: number | null;
  train: Train;
  driver: string;
  train_data_confirmed: boolean;
  open_requests: Request[];
}

export interface Refusal {
  field: string | null;
  problem: string;
}

export interface Answer {
  type: "answer";
  version: number;
  refusal: Refusal | null;
}

export interface DriverInput {
  request: Request;
  train?: Values;
  driver?: string;
}
