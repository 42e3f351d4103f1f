import { get, path } from "../shell/api";

export type Criteria = Record<string, number | undefined>;

export interface Circuit {
  unit: string;
  name: string;
  carrier_hz: number | null;
  version: number | null;
  signer: string | null;
  criteria: Criteria | null;
  reported_ms: number | null;
}

export interface Update {
  version: number;
  signer: string;
  handed_ms: number;
  handed_by: string;
  state: "waiting" | "accepted" | "refused" | "superseded";
  why: string | null;
}

export interface Standing {
  circuit: Circuit;
  updates: Update[];
}

export interface Passage {
  atMs: number;
  lengthMs: number;
  residualMv: number | null;
  emptyMv: number | null;
  harmonicDb: number | null;
  isPoor: boolean;
  isLost: boolean;
}

type Row = [number, number, number | null, number | null, number | null, number, number];

export function addressOf({ unit, name }: Pick<Circuit, "unit" | "name">): string {
  return path`/api/circuits/${unit}/${name}`;
}

/** The oldest first. `more` says that still older ones were left out. */
export async function passagesOf(
  circuit: Circuit,
  from?: number,
): Promise<{ passages: Passage[]; more: boolean }> {
  const { rows, more } = await get<{ rows: Row[]; more: boolean }>(`${addressOf(circuit)}/passages`, {
    from,
  });
  const passages = rows.reverse().map(([atMs, lengthMs, residualMv, emptyMv, harmonicDb, poor, lost]) => {
    return { atMs, lengthMs, residualMv, emptyMv, harmonicDb, isPoor: poor === 1, isLost: lost === 1 };
  });
  return { passages, more };
}

export function figure(value: number | null | undefined, unit: string): string {
  return value === null || value === undefined ? "–" : `${value.toFixed(0)} ${unit}`;
}
