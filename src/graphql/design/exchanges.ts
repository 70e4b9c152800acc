import type { ArgBuilder, InputFieldBuilder } from "@pothos/core";
import {
  capacityInaccessibility,
  type ExchangeInaccessibility,
  exchangeInaccessibility,
  type FaultModeResult,
} from "../../core/design/exchange-inaccessibility.ts";
import { meanLostFraction } from "../../core/design/traffic-profile.ts";
import { MIN_FAULT_SECONDS } from "../../core/standards/e550.ts";
import { HOURS_PER_YEAR } from "../../core/units.ts";
import { builder, type SchemaTypes } from "../builder.ts";
import { NOTES, VerdictEnum } from "../common.ts";

const ENGINEERED_LOAD = "Xo in E.550 Annex B: normal demand over capacity, above 0 and below 1.";

export function exchangeArgs(arg: ArgBuilder<SchemaTypes>) {
  return {
    engineeredLoad: arg.float({ description: ENGINEERED_LOAD }),
    minFaultSeconds: arg.float({
      required: true,
      defaultValue: MIN_FAULT_SECONDS,
      description: "Shorter faults are left out: 10 seconds in E.550 5.4, where Annex A suggests 15.",
    }),
  };
}

function frequencyFields(t: InputFieldBuilder<SchemaTypes, "InputObject">) {
  return {
    occurrences: t.float({ required: true, description: "m: how often it happens in the period." }),
    meanDurationHours: t.float({ required: true, description: "t: how long it lasts on average, in hours." }),
  };
}

const FaultModeInput = builder.inputType("FaultModeInput", {
  description: "One kind of exchange fault (E.550 A.1).",
  fields: (t) => ({
    lostFraction: t.float({ required: true, description: "b: the share of traffic lost; 1 for a complete fault." }),
    ...frequencyFields(t),
  }),
});

const CapacityFaultModeInput = builder.inputType("CapacityFaultModeInput", {
  description: "One kind of exchange fault, by the capacity that it leaves (E.550 Annex B).",
  fields: (t) => ({
    capacity: t.float({ required: true, description: "C′: the maximum during the fault, in the unit of C." }),
    engineeredLoad: t.float({ required: true, description: "Xi: the share of C′ that can be used, from 0 to 1." }),
    ...frequencyFields(t),
  }),
});

const TrafficPeriodInput = builder.inputType("TrafficPeriodInput", {
  description: "Hours of the day in which a fault does equal harm.",
  fields: (t) => ({
    hours: t.float({ required: true, description: "How many hours." }),
    lostFraction: t.float({ required: true, description: "The share of traffic lost in them, from 0 to 1." }),
    faultWeight: t.float({
      required: true,
      defaultValue: 1,
      description: "How likely the fault is in one of these hours, against 1 for an ordinary hour.",
    }),
  }),
});

const FaultModeType = builder.objectRef<FaultModeResult>("FaultMode").implement({
  description: "One row of E.550 Table A.1.",
  fields: (t) => ({
    lostFraction: t.exposeFloat("lostFraction", { description: "b, from 0 to 1." }),
    counted: t.exposeBoolean("counted", { description: "False if it is too short to count." }),
    faultProbability: t.exposeFloat("faultProbability", { description: "p: its share of the time (equation A-2)." }),
    probability: t.exposeFloat("probability", { description: "p·b: its part of P, or 0 if it does not count." }),
    recoveryRatio: t.exposeFloat("recoveryRatio", {
      nullable: true,
      description: "t′ / t: time to work off the backlog over the fault's own (B-3). Null without engineeredLoad.",
    }),
  }),
});

export const ExchangeType = builder.objectRef<ExchangeInaccessibility>("ExchangeInaccessibility").implement({
  description: "How often faults keep an exchange from processing a call, against the objectives of E.550 5.4.",
  fields: (t) => ({
    probability: t.exposeFloat("probability", { description: "P: the mean inaccessibility (equation A-1)." }),
    totalHoursPerYear: t.exposeFloat("totalHoursPerYear", { description: "From complete faults, in hours a year." }),
    partialHoursPerYear: t.exposeFloat("partialHoursPerYear", {
      description: "From partial faults, in hours a year weighted by the traffic lost.",
    }),
    totalVerdict: t.expose("totalVerdict", { type: VerdictEnum, description: "Against 0.4 hours a year." }),
    partialVerdict: t.expose("partialVerdict", { type: VerdictEnum, description: "Against 1 hour a year." }),
    instantaneousProbability: t.exposeFloat("instantaneousProbability", {
      nullable: true,
      description: "I: with the time to work off the backlog (equation B-5). Null without engineeredLoad.",
    }),
    instantaneousTotalVerdict: t.expose("instantaneousTotalVerdict", {
      type: VerdictEnum,
      nullable: true,
      description: "I of complete faults against 0.4 hours a year (Annex B). Null without engineeredLoad.",
    }),
    instantaneousPartialVerdict: t.expose("instantaneousPartialVerdict", {
      type: VerdictEnum,
      nullable: true,
      description: "I of partial faults against 1 hour a year (Annex B). Null without engineeredLoad.",
    }),
    faultModes: t.expose("faultModes", {
      type: [FaultModeType],
      description: "In the order given; from a log, one for each share of traffic lost, largest first.",
    }),
    notes: t.expose("notes", NOTES),
  }),
});

builder.queryFields((t) => {
  const args = {
    ...exchangeArgs(t.arg),
    periodHours: t.arg.float({ required: true, defaultValue: HOURS_PER_YEAR, description: "T, in hours." }),
  };
  return {
    exchangeInaccessibility: t.field({
      type: ExchangeType,
      description: "Mean and instantaneous inaccessibility, from the traffic that each fault loses (E.550 A.1, B-5).",
      args: { ...args, faultModes: t.arg({ type: [FaultModeInput], required: true, description: "The faults." }) },
      resolve: (_, given, { store }) => exchangeInaccessibility(given.faultModes, given, store.meter),
    }),
    exchangeInaccessibilityFromCapacity: t.field({
      type: ExchangeType,
      description: "The same from the capacity that each fault leaves (E.550 equations B-1 and B-2).",
      args: {
        ...args,
        capacity: t.arg.float({ required: true, description: "C: the normal maximum, in any unit of calls." }),
        engineeredLoad: t.arg.float({ required: true, description: ENGINEERED_LOAD }),
        faultModes: t.arg({ type: [CapacityFaultModeInput], required: true, description: "The faults." }),
      },
      resolve: (_, given, { store }) => capacityInaccessibility(given.faultModes, given, store.meter),
    }),
    meanLostFraction: t.float({
      description: "A fault mode's b, from 0 to 1, averaged over a day's traffic (E.550 A.1 note 2).",
      args: {
        profile: t.arg({ type: [TrafficPeriodInput], required: true, description: "Hours left out lose nothing." }),
      },
      resolve: (_, { profile }) => meanLostFraction(profile),
    }),
  };
});
