import { portionsOf, type Structure } from "../design/structure.ts";
import { commonPrefix } from "../key.ts";
import { badInput } from "../refusal.ts";
import { ALL_TIME, type Interval } from "../time/intervals.ts";
import { type DatedTerms, NO_TERMS, type Terms, valuesOver } from "./dated-terms.ts";
import type { Portion } from "./portion.ts";
import { newSubject, type Subject, type SubjectAddress } from "./subject.ts";

export interface ServiceTerms extends Terms {
  structure: Structure;
}

/** An end-to-end connection made of stored portions. */
export interface Service extends Subject {
  terms: DatedTerms<ServiceTerms>;
  /** What its key and those of its portions, in all periods, start with. A confined key must reach this. */
  scope: string;
}

export function isService(subject: Portion | Service): subject is Service {
  return "scope" in subject;
}

export function addressOf(subject: Portion | Service): SubjectAddress {
  return { kind: isService(subject) ? "service" : "portion", key: subject.key };
}

/** A service with nothing set but its structure. It cannot be without one, so the first holds for all time. */
export function newService(key: string, structure: Structure | undefined, now: number): Service {
  if (!structure) throw badInput("structure", "this is missing. A new service needs one.");
  return rescoped({ ...newSubject(key, now), terms: { first: { ...NO_TERMS, structure }, changes: [] }, scope: key });
}

/** Each portion that the service has at some time in the window, once. */
export function portionsUsed({ terms }: Service, window: Interval = ALL_TIME): string[] {
  return [...new Set(valuesOver(terms, "structure", window).flatMap((part) => portionsOf(part.value)))];
}

/** The service with the scope that its terms give it. */
export function rescoped(service: Service): Service {
  return { ...service, scope: commonPrefix([service.key, ...portionsUsed(service)]) };
}
