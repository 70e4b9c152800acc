import { type Maybe, notNull } from "../checks.ts";
import { readHoldMs } from "../evidence/sample.ts";
import type { TenSecondRule } from "../evidence/ten-second-rule.ts";
import { readSubjectChanges, type Subject, type SubjectInput } from "./subject.ts";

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

export function readPortionChanges(input: PortionInput): Partial<Portion> {
  const holdSeconds = notNull("holdSeconds", input.holdSeconds);
  return {
    ...readSubjectChanges(input),
    holdMs: holdSeconds === undefined ? undefined : readHoldMs("holdSeconds", holdSeconds),
    whenSilent: notNull("whenSilent", input.whenSilent),
    monitoredFrom: input.monitoredFrom,
    tenSecondRule: notNull("tenSecondRule", input.tenSecondRule),
  };
}
