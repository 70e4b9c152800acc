import assert from "node:assert/strict";
import { iso } from "./data.ts";
import type { Nineline } from "./servers.ts";

export interface Figures {
  unavailableSeconds: number;
}

export const FIGURES = `availableSeconds unavailableSeconds unknownSeconds availabilityPercent coveragePercent
  worstCasePercent bestCasePercent outageCount failures mtbsoHours mttsrHours verdict`;

const FULL_REPORT = `query($key: String!, $from: DateTime!, $to: DateTime!) { portion(key: $key) {
  report(from: $from, to: $to) { ${FIGURES} notes { code } outages { nodes { start end unavailableSeconds } } } } }`;

/** Every figure, the notes and the first page of outages. */
export async function fullReport(nineline: Nineline, key: string, from: number, to: number): Promise<Figures> {
  return (await nineline.query<{ report: Figures }>(FULL_REPORT, { key, from: iso(from), to: iso(to) })).report;
}

/** Each round asks for another window, so that no cache can answer. */
export const shiftOf = (round: number) => 61_007 * (round + 1);

export function assertMean(got: number | undefined, want: number): void {
  assert.ok(Math.abs((got ?? 0) - want) < 1e-9, `The peer gave ${got}, not ${want}`);
}
