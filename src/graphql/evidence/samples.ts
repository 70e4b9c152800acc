import { requireRole } from "../../core/access/access.ts";
import type { Sample } from "../../core/evidence/sample.ts";
import { parseSampleTest } from "../../core/evidence/sample-test.ts";
import { normaliseKey } from "../../core/key.ts";
import { LAST_TIME } from "../../core/time/instants.ts";
import { SECOND_MS } from "../../core/units.ts";
import { readSample } from "../../ingest/sample-input.ts";
import { listSamples } from "../../store/evidence/samples.ts";
import { builder } from "../builder.ts";
import { StateEnum } from "../common.ts";
import { connectionOf, pageArgs, timeAfter } from "../connections.ts";
import { PortionType } from "../terms/subjects.ts";
import { MinimalTestInput, TestProfileEnum } from "../testing/state-decisions.ts";
import { IngestPayloadType, ingestList } from "./ingest.ts";
import { SampleTestType } from "./sample-tests.ts";

const SampleType = builder.objectRef<Sample>("Sample").implement({
  description: "A portion's state at one instant. Of two at one instant, only the one that counts is kept.",
  fields: (t) => ({
    time: t.expose("time", { type: "DateTime", description: "When the state was seen." }),
    state: t.expose("state", { type: StateEnum, description: "The state." }),
    holdSeconds: t.float({
      nullable: true,
      description: "Its own hold, in seconds. Null if the portion's applies, or if it holds until the next.",
      resolve: ({ holdMs }) => (holdMs > 0 && holdMs < Infinity ? holdMs / SECOND_MS : null),
    }),
    untilNext: t.boolean({
      description: "Whether it holds until the next sample, however late.",
      resolve: ({ holdMs }) => holdMs === Infinity,
    }),
    test: t.field({
      type: SampleTestType,
      nullable: true,
      description: "The test that decided the state; null if the state was sent.",
      resolve: ({ test }) => (test === null ? null : parseSampleTest(test)),
    }),
  }),
});

const sampleList = connectionOf(SampleType, (sample) => sample.time);

builder.objectField(PortionType, "samples", (t) =>
  t.field({
    type: sampleList.type,
    description: "The stored samples, oldest first.",
    args: {
      from: t.arg({ type: "DateTime", description: "Only samples at or after this." }),
      to: t.arg({ type: "DateTime", description: "Only samples before this." }),
      ...pageArgs(t.arg),
    },
    resolve: (portion, args, { store }) =>
      sampleList.page(args, (page) => {
        const window = { start: Math.max(args.from ?? 0, timeAfter(page)), end: args.to ?? LAST_TIME };
        return listSamples(store, portion.key, window, page.limit);
      }),
  }),
);

const SampleInput = builder.inputType("SampleInput", {
  description: "A portion's state at one instant. Give `state`, or `profile` and `test` to have it decided.",
  fields: (t) => ({
    portion: t.string({ required: true, description: "The portion's key. A new key creates the portion." }),
    time: t.field({ type: "DateTime", description: "When it was seen. A lone sample gets the time of arrival." }),
    state: t.field({ type: StateEnum, description: "The state that was seen." }),
    profile: t.field({ type: TestProfileEnum, description: "Whose criteria judge `test`." }),
    test: t.field({ type: MinimalTestInput, description: "The raw results, which are stored too." }),
    holdSeconds: t.float({ description: "How long it holds, in seconds, in place of the portion's hold." }),
    untilNext: t.boolean({
      required: true,
      defaultValue: false,
      description: "Hold until the next sample, however late. For senders of changes only.",
    }),
  }),
});

builder.mutationField("samplesIngest", (t) =>
  t.field({
    type: IngestPayloadType,
    description: "Stores all of the samples or none. Repeats, lateness and order change nothing. Needs INGEST.",
    args: { samples: t.arg({ type: [SampleInput], required: true, description: "In any order, for any portions." }) },
    resolve: (_, { samples }, { caller, store }) =>
      ingestList(store, requireRole(caller, "INGEST"), "samples", samples, (input, sink) => {
        sink.addSample(normaliseKey("portion", input.portion), readSample(input, store, samples.length === 1));
      }),
  }),
);
