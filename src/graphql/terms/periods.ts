import type { ObjectRef } from "@pothos/core";
import { type Access, requireRole } from "../../core/access/access.ts";
import { relatedParameters } from "../../core/design/dependability.ts";
import { readObjective } from "../../core/design/portion-objective.ts";
import { periodsOf, type TermsPeriod } from "../../core/terms/dated-terms.ts";
import type { SubjectKind } from "../../core/terms/subject.ts";
import { deletePeriod } from "../../core/terms/subject.ts";
import { noSuchSubject, type SubjectOf } from "../../store/access/reachable.ts";
import type { Store } from "../../store/store.ts";
import { changePortion } from "../../store/terms/portions.ts";
import { changeService } from "../../store/terms/services.ts";
import { builder, type SchemaTypes } from "../builder.ts";
import { reachableKey } from "../context.ts";
import { DependabilityType } from "../design/objectives.ts";
import { attempt, payloadOf } from "../payloads.ts";
import { CreditTermsType } from "./credit-terms.ts";
import { ScheduleType } from "./schedules.ts";
import { StructureType } from "./services.ts";
import { PortionType, ServiceType } from "./subjects.ts";

const TermsType = builder.objectRef<TermsPeriod>("Terms").implement({
  description: "The terms in force from one date up to the next period's.",
  fields: (t) => ({
    from: t.expose("from", { type: "DateTime", nullable: true, description: "Its start; null for the first period." }),
    objective: t.field({
      type: DependabilityType,
      nullable: true,
      description: "Its own objective. Null if it has none, also where a service's follows from its portions'.",
      resolve: ({ objective }) => objective && relatedParameters(readObjective(objective)),
    }),
    schedule: t.expose("schedule", { type: ScheduleType, nullable: true, description: "Null for always." }),
    structure: t.expose("structure", { type: StructureType, nullable: true, description: "Null for a portion." }),
    minOutageSeconds: t.exposeFloat("minOutageSeconds", { description: "Shorter outages do not count; 0 if all do." }),
    credits: t.expose("credits", { type: CreditTermsType, nullable: true, description: "Null if none are given." }),
  }),
});

type Change<Thing> = (store: Store, key: string, change: (old?: Thing) => Thing, access: Access) => Promise<Thing>;

/** The field that lists the periods of one kind of subject, and the mutation that deletes one. */
function addPeriods<Kind extends SubjectKind>(
  kind: Kind,
  type: ObjectRef<SchemaTypes, SubjectOf[Kind]>,
  change: Change<SubjectOf[Kind]>,
) {
  builder.objectField(type, "terms", (t) =>
    t.field({
      type: [TermsType],
      description: "Its terms in every period, past and future, oldest first.",
      resolve: (subject) => periodsOf(subject.terms),
    }),
  );
  builder.mutationField(`${kind}TermsDelete`, (t) =>
    t.field({
      type: payloadOf(`${kind}TermsDelete`, kind, type),
      description: "Takes back all that was set with one `effectiveFrom`, so that the terms before go on. Needs ADMIN.",
      args: {
        key: t.arg.string({ required: true, description: `The ${kind}'s key.` }),
        from: t.arg({ type: "DateTime", required: true, description: "The period's start, as `terms` gives it." }),
      },
      resolve: (_, args, context) =>
        attempt(() => {
          const key = reachableKey(context, "ADMIN", args.key);
          const without = (old?: SubjectOf[Kind]) => {
            if (!old) throw noSuchSubject({ kind, key }, ["key"]);
            return deletePeriod(old, args.from, context.store.now);
          };
          return change(context.store, key, without, requireRole(context.caller, "ADMIN"));
        }),
    }),
  );
}

addPeriods("portion", PortionType, changePortion);
addPeriods("service", ServiceType, changeService);
