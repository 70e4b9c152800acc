import { type Maybe, notNull } from "../checks.ts";
import { DEFAULT_HOLD_MS, readHoldMs } from "../evidence/sample.ts";
import type { TenSecondRule } from "../evidence/ten-second-rule.ts";
import { badInput } from "../refusal.ts";
import { type Changes, newSubject, readSubjectChanges, type Subject, type SubjectInput } from "./subject.ts";

export type Silence = "UNKNOWN" | "AVAILABLE";

export interface Portion extends Subject {
  holdMs: number;
  whenSilent: Silence;
  monitoredFrom: number | null;
  tenSecondRule: TenSecondRule;
}

export interface PortionInput extends SubjectInput {
  holdSeconds?: Maybe<number>;
  whenSilent?: Maybe<Silence>;
  monitoredFrom?: Maybe<number>;
  tenSecondRule?: Maybe<TenSecondRule>;
}

/** A portion with nothing set. */
export function newPortion(key: string, now: number): Portion {
  const reading = { holdMs: DEFAULT_HOLD_MS, whenSilent: "UNKNOWN", tenSecondRule: "RETROACTIVE" } as const;
  return { ...newSubject(key, now), ...reading, monitoredFrom: null };
}

/** The checked changes. A date that could only be meant for how evidence is read is refused, as that has none. */
export function readPortionChanges(input: PortionInput): Changes<Portion> {
  const { settings, terms, from } = readSubjectChanges(input);
  const holdSeconds = notNull("holdSeconds", input.holdSeconds);
  const reading = {
    holdMs: holdSeconds === undefined ? undefined : readHoldMs("holdSeconds", holdSeconds),
    whenSilent: notNull("whenSilent", input.whenSilent),
    monitoredFrom: input.monitoredFrom,
    tenSecondRule: notNull("tenSecondRule", input.tenSecondRule),
  };
  const givesAny = (values: object) => Object.values(values).some((value) => value !== undefined);
  if (from !== null && givesAny(reading) && !givesAny(terms)) {
    const dated = Object.keys(terms).join(", ");
    throw badInput("effectiveFrom", `this dates only the terms (${dated}). The settings given hold for all time.`);
  }
  return { settings: { ...settings, ...reading }, terms, from };
}
