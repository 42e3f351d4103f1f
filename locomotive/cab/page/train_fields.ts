// The fields of a train file that a driver enters. The unit alone judges their values.

export interface Field {
  key: string;
  label: string;
  /** A number unless it is `text` or has `choices`. */
  text?: true;
  choices?: Record<string, string>;
  /** Left empty, it takes the brake model's standard value. */
  optional?: true;
}

export const trainFields: Field[] = [
  { key: "name", label: "Train", text: true },
  { key: "length_m", label: "Length, m" },
  { key: "max_speed_kmh", label: "Top speed, km/h" },
];

/** It is asked for on the same sheet, but is no part of the train's data. */
export const driverField: Field = { key: "driver", label: "Driver id", text: true };

export const modelField: Field = {
  key: "model",
  label: "Brake model",
  choices: { ptr: "PTR", etcs_lambda: "ETCS lambda", etcs_gamma: "ETCS gamma" },
};

const rotatingMass: Field = { key: "rotating_mass_pct", label: "Rotating mass, %", optional: true };

export const brakeFields: Record<string, Field[]> = {
  ptr: [
    {
      key: "kind",
      label: "Kind of train",
      choices: { freight: "Freight", passenger: "Passenger", passenger_ep: "Passenger, EP" },
    },
    { key: "shoes", label: "Brake shoes", choices: { cast_iron: "Cast iron", composite: "Composite" } },
    { key: "locomotive_t", label: "Locomotive, t" },
    { key: "wagons_t", label: "Wagons, t" },
    { key: "axles", label: "Axles in all" },
    { key: "axle_load_t", label: "Axle load, t" },
    { key: "braking_ratio", label: "Braking ratio" },
    { key: "service_share", label: "Service brake share", optional: true },
    { key: "preparation_s", label: "Preparation, s", optional: true },
    { key: "preparation_gradient_s", label: "Gradient term, s", optional: true },
  ],
  etcs_lambda: [
    {
      key: "position",
      label: "Brake position",
      choices: { freight_G: "Freight G", freight_P: "Freight P", passenger_P: "Passenger P" },
    },
    { key: "lambda_pct", label: "Brake percentage" },
    { key: "kv", label: "Speed factor Kv", optional: true },
    { key: "kr", label: "Length factor Kr", optional: true },
    { key: "kt", label: "Time factor Kt", optional: true },
    rotatingMass,
  ],
  etcs_gamma: [
    { key: "emergency_mps2", label: "Emergency, m/s²" },
    { key: "emergency_build_up_s", label: "Emerg. build-up, s" },
    { key: "service_mps2", label: "Service, m/s²" },
    { key: "service_build_up_s", label: "Service build-up, s" },
    { key: "kdry", label: "Dry rail factor" },
    { key: "kwet", label: "Wet rail factor" },
    { key: "available_adhesion", label: "Adhesion weighting", optional: true },
    rotatingMass,
  ],
};
