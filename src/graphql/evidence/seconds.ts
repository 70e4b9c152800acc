import { requireRole } from "../../core/access/access.ts";
import { normaliseKey } from "../../core/key.ts";
import { readWindow } from "../../core/time/window.ts";
import { addSeries } from "../../ingest/seconds-input.ts";
import { loadErrorPerformance } from "../../store/evidence/seconds.ts";
import { builder } from "../builder.ts";
import { windowArgs } from "../common.ts";
import { batched } from "../context.ts";
import { BIT_RATE } from "../design/digital-channels.ts";
import { ErrorPerformanceType, TenSecondRuleEnum } from "../reports/error-performance.ts";
import { PortionType } from "../terms/subjects.ts";
import { IngestPayloadType, ingestList } from "./ingest.ts";

const loadPerformance = batched(loadErrorPerformance);

builder.objectField(PortionType, "errorPerformance", (t) =>
  t.field({
    type: ErrorPerformanceType,
    description: "G.821's figures from the stored seconds alone, up to now. Schedules and exclusions do not apply.",
    args: {
      ...windowArgs(t.arg),
      rule: t.arg({ type: TenSecondRuleEnum, description: "By default the portion's own." }),
    },
    resolve: (portion, args, { store }) =>
      loadPerformance(store, portion, { period: readWindow(args), rule: args.rule ?? null }),
  }),
);

const SecondsInput = builder.inputType("SecondsInput", {
  description: "Bit errors in consecutive seconds. Of two counts for one second, the larger stands.",
  fields: (t) => ({
    portion: t.string({ required: true, description: "The portion's key. A new key creates the portion." }),
    start: t.field({ type: "DateTime", required: true, description: "Of the first second; rounded down to one." }),
    bitErrors: t.intList({ required: true, description: "The errors in each second, in order." }),
    bitRate: t.int(BIT_RATE),
  }),
});

builder.mutationField("secondsIngest", (t) =>
  t.field({
    type: IngestPayloadType,
    description: "Stores all of the seconds or none. Repeats, lateness and order change nothing. Needs INGEST.",
    args: { seconds: t.arg({ type: [SecondsInput], required: true, description: "In any order, for any portions." }) },
    resolve: (_, { seconds }, { caller, store }) =>
      ingestList(store, requireRole(caller, "INGEST"), "seconds", seconds, (input, sink, notes) => {
        notes.push(...addSeries(sink, normaliseKey("portion", input.portion), input, store.now));
      }),
  }),
);
