import type { ArgBuilder } from "@pothos/core";
import {
  type DigitalChannel,
  digitalChannel,
  digitalChannelCurve,
  worstChannelFor,
} from "../../core/design/digital-channel.ts";
import { DEFAULT_BIT_RATE } from "../../core/standards/g821.ts";
import { builder, describedEnum, type SchemaTypes } from "../builder.ts";
import { NOTES } from "../common.ts";

export const BIT_RATE = {
  required: true,
  defaultValue: DEFAULT_BIT_RATE,
  description: "In bit/s. A second is severely errored from one error in a thousand bits.",
} as const;

const ErrorModelEnum = describedEnum("ErrorModel", "How the bit errors in a second are distributed.", {
  BINOMIAL: "Exact for independent errors (the paper's equation 8).",
  POISSON: "The paper's approximation (equation 6).",
});

const ChannelMethodEnum = describedEnum("ChannelMethod", "How the mean times are found. The two agree.", {
  CLOSED_FORM: "By the paper's equations 9 and 10.",
  MARKOV_CHAIN: "By its absorbing Markov chains (equations 4 and 5).",
});

function channelArgs(arg: ArgBuilder<SchemaTypes>) {
  return {
    bitRate: arg.int(BIT_RATE),
    model: arg({ type: ErrorModelEnum, required: true, defaultValue: "BINOMIAL", description: "Of the errors." }),
    method: arg({
      type: ChannelMethodEnum,
      required: true,
      defaultValue: "CLOSED_FORM",
      description: "For the means.",
    }),
  };
}

const DigitalChannelType = builder.objectRef<DigitalChannel>("DigitalChannel").implement({
  description: "A channel with random bit errors under G.821's ten-second rule, after Mitić, Lebl and Markov.",
  fields: (t) => ({
    bitErrorRatio: t.exposeFloat("bitErrorRatio", { description: "The probability that a bit is wrong." }),
    erroredSecondProbability: t.exposeFloat("erroredSecondProbability", { description: "That a second has an error." }),
    sesProbability: t.exposeFloat("sesProbability", { description: "S: that a second is severely errored." }),
    availabilityPercent: t.exposeFloat("availabilityPercent", { description: "In percent (equation 11)." }),
    unavailabilityPercent: t.exposeFloat("unavailabilityPercent", { description: "In percent (equation 12)." }),
    meanAvailableSeconds: t.exposeFloat("meanAvailableSeconds", {
      nullable: true,
      description: "E(X): the mean available period, in seconds. Null beyond the range of a Float.",
    }),
    meanUnavailableSeconds: t.exposeFloat("meanUnavailableSeconds", {
      nullable: true,
      description: "E(Y): the mean outage, in seconds. Null beyond the range of a Float.",
    }),
    log10MeanAvailableSeconds: t.exposeFloat("log10MeanAvailableSeconds", {
      nullable: true,
      description: "The decimal logarithm of E(X). Null if an available period never ends.",
    }),
    log10MeanUnavailableSeconds: t.exposeFloat("log10MeanUnavailableSeconds", {
      nullable: true,
      description: "The decimal logarithm of E(Y). Null if an outage never ends.",
    }),
    notes: t.expose("notes", NOTES),
  }),
});

builder.queryFields((t) => ({
  digitalChannel: t.field({
    type: DigitalChannelType,
    description: "A digital channel's availability at one bit error ratio (G.821 Annex A).",
    args: { bitErrorRatio: t.arg.float({ required: true, description: "From 0 to 1." }), ...channelArgs(t.arg) },
    resolve: (_, args, { store }) => digitalChannel(args.bitErrorRatio, args, store.meter),
  }),
  digitalChannelCurve: t.field({
    type: [DigitalChannelType],
    description: "The same over a range of bit error ratios, evenly spaced on a logarithmic scale.",
    args: {
      fromBitErrorRatio: t.arg.float({ required: true, description: "The first point: above 0." }),
      toBitErrorRatio: t.arg.float({ required: true, description: "The last point: at most 1." }),
      points: t.arg.int({ required: true, defaultValue: 50, description: "How many, with both ends." }),
      ...channelArgs(t.arg),
    },
    resolve: (_, args, { store }) => digitalChannelCurve(args, args, store.meter),
  }),
  digitalChannelLimit: t.field({
    type: DigitalChannelType,
    description: "The channel at the highest bit error ratio that still meets an availability.",
    args: { availabilityPercent: t.arg.float({ required: true, description: "In percent." }), ...channelArgs(t.arg) },
    resolve: (_, args, { store }) => worstChannelFor(args.availabilityPercent, args, store.meter),
  }),
}));
