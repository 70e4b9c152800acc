import type { SampleTest } from "../../core/evidence/sample-test.ts";
import type { PhaseOneSprt } from "../../core/testing/minimal-test.ts";
import { builder } from "../builder.ts";
import { SetupOutcomeEnum, SprtBoundaryEnum } from "../testing/sprt.ts";
import { MEASURED, TestProfileEnum } from "../testing/state-decisions.ts";

const given = (field: keyof typeof MEASURED) => ({ nullable: true, description: MEASURED[field] }) as const;

const PhaseOneSprtType = builder.objectRef<PhaseOneSprt>("PhaseOneSprt").implement({
  description: "The settings of the sequential test that judged Phase I.",
  fields: (t) => ({
    z: t.exposeFloat("z", { description: MEASURED.z }),
    error: t.exposeFloat("error", { description: MEASURED.error }),
    boundary: t.expose("boundary", { type: SprtBoundaryEnum, ...given("boundary") }),
  }),
});

export const SampleTestType = builder.objectRef<SampleTest>("SampleTest").implement({
  description: "The results of the minimal test behind a sample, as they were sent. Null is what was not measured.",
  fields: (t) => ({
    profile: t.expose("profile", { type: TestProfileEnum, description: "Whose criteria decided the state." }),
    failedCriteria: t.exposeStringList("failedCriteria", { description: "The names of those that failed on arrival." }),
    setups: t.expose("setups", { type: [SetupOutcomeEnum], ...given("setups") }),
    setupsAfterStimulus: t.expose("setupsAfterStimulus", { type: [SetupOutcomeEnum], ...given("setupsAfterStimulus") }),
    sprt: t.expose("sprt", { type: PhaseOneSprtType, ...given("sprt") }),
    resets: t.exposeInt("resets", given("resets")),
    resetStimuli: t.exposeInt("resetStimuli", given("resetStimuli")),
    throughputBitsPerSecond: t.exposeFloat("throughputBitsPerSecond", given("throughputBitsPerSecond")),
    residualErrorRatio: t.exposeFloat("residualErrorRatio", given("residualErrorRatio")),
    prematureDisconnects: t.exposeInt("prematureDisconnects", given("prematureDisconnects")),
    prematureDisconnectStimuli: t.exposeInt("prematureDisconnectStimuli", given("prematureDisconnectStimuli")),
    linkUnavailableInside: t.exposeBoolean("linkUnavailableInside", given("linkUnavailableInside")),
  }),
});
