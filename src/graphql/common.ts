import type { ArgBuilder } from "@pothos/core";
import { GraphQLError } from "graphql";
import type { Note } from "../core/note.ts";
import { quote } from "../core/refusal.ts";
import type { Source } from "../core/standards/source.ts";
import { formatTime, parseRfc3339 } from "../core/time/instants.ts";
import type { TextScalar } from "./builder.ts";
import { builder, describedEnum, type SchemaTypes } from "./builder.ts";

builder.scalarType("DateTime", {
  description: "RFC 3339 with an offset, such as 2025-03-14T10:00:00Z. Kept to the millisecond and served in UTC.",
  serialize: (time) => formatTime(time),
  parseValue(value) {
    const time = typeof value === "string" ? parseRfc3339(value) : null;
    if (time !== null) return time;
    throw new GraphQLError(`${quote(value)} is not an RFC 3339 time with an offset, such as "2025-03-14T10:00:00Z".`, {
      extensions: { code: "BAD_USER_INPUT" },
    });
  },
});

builder.scalarType("JSON", { description: "Any JSON value.", serialize: (value) => value });

/** A scalar that travels as text. What takes it checks the text, and so can say which field is at fault. */
export function textScalar(name: TextScalar, meaning: string, example: string): void {
  builder.scalarType(name, {
    description: `${meaning}, such as ${example}.`,
    serialize: (text) => text,
    parseValue(value) {
      if (typeof value === "string") return value;
      throw new GraphQLError(`${quote(value)} must be text in quotes, such as ${example}.`, {
        extensions: { code: "BAD_USER_INPUT" },
      });
    },
  });
}

export function windowArgs(arg: ArgBuilder<SchemaTypes>) {
  return {
    from: arg({ type: "DateTime", required: true, description: "The window's start, which it includes." }),
    to: arg({ type: "DateTime", required: true, description: "The window's end, which it leaves out." }),
  };
}

export const NoteType = builder.objectRef<Note>("Note").implement({
  description: "A caveat on a result, or the reason why a value is null.",
  fields: (t) => ({
    code: t.exposeString("code", { description: "A stable name that programs can rely on." }),
    message: t.exposeString("message", { description: "For people. The wording may change." }),
  }),
});

/** The options of a `notes` field. */
export const NOTES = { type: [NoteType] as [typeof NoteType], description: "Caveats, and why any value is null." };

export const StateEnum = describedEnum("State", "The two states of X.137 clause 4, or neither.", {
  AVAILABLE: "No outage criterion is met.",
  UNAVAILABLE: "In a service outage.",
  UNKNOWN: "The evidence does not say.",
});

export const VerdictEnum = describedEnum("Verdict", "How a figure stands against its objective. Equal meets.", {
  MET: "Even the worst case meets the objective.",
  MISSED: "Even the best case misses the objective.",
  INCONCLUSIVE: "The evidence allows both.",
  NO_OBJECTIVE: "There is nothing to judge against.",
});

export const RecommendationEnum = describedEnum("Recommendation", "The ITU-T Recommendations that Nineline follows.", {
  X137: "X.137: packet-switched public data networks.",
  I355: "I.355: ISDN 64 kbit/s connection types.",
  X147: "X.147: frame relay networks.",
  E550: "E.550: international telephone exchanges under failure.",
  G821: "G.821: error performance of digital connections.",
});

export const SourceType = builder.objectRef<Source>("Source").implement({
  description: "Where a figure or rule comes from.",
  fields: (t) => ({
    recommendation: t.expose("recommendation", { type: RecommendationEnum, description: "The Recommendation." }),
    edition: t.exposeString("edition", { description: "The edition that was followed." }),
    clause: t.exposeString("clause", { description: "The clause, table or equation in that edition." }),
  }),
});
