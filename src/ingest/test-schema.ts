import { z } from "zod";
import { PROFILES, type TestProfile } from "../core/standards/outage-criteria.ts";

export const PROFILE_SCHEMA = z.enum(Object.keys(PROFILES) as TestProfile[]);

const number = z.number().nullish();
const setups = z.array(z.enum(["SUCCESS", "FAILURE", "ERROR"])).nullish();

/** Strict, since a misspelt result would silently count as not measured. */
export const TEST_SCHEMA = z.strictObject({
  setups,
  setupsAfterStimulus: setups,
  sprt: z
    .strictObject({ z: z.number(), error: z.number(), boundary: z.enum(["INCLUSIVE", "STRICT"]).nullish() })
    .nullish(),
  resets: number,
  resetStimuli: number,
  throughputBitsPerSecond: number,
  residualErrorRatio: number,
  prematureDisconnects: number,
  prematureDisconnectStimuli: number,
  linkUnavailableInside: z.boolean().nullish(),
});
