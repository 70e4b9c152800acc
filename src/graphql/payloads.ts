import type { ObjectRef } from "@pothos/core";
import { Refusal, type RefusalCode } from "../core/refusal.ts";
import { builder, type SchemaTypes } from "./builder.ts";

/** Not the Refusal itself: GraphQL takes any Error in a result for one that was thrown. */
export type UserError = Pick<Refusal, "code" | "message" | "field">;

export interface WithUserErrors {
  userErrors: UserError[];
}

export function toUserError({ code, message, field }: Refusal): UserError {
  return { code, message, field };
}

const UserErrorType = builder.objectRef<UserError>("UserError").implement({
  description: "Why a mutation changed nothing.",
  fields: (t) => ({
    code: t.exposeString("code", { description: "BAD_USER_INPUT, NOT_FOUND or CONFLICT." }),
    message: t.exposeString("message", { description: "The value at fault, and what is allowed." }),
    field: t.stringList({
      nullable: true,
      description: "The path to the argument at fault. List positions count from 0.",
      resolve: (refusal) => (refusal.field.length > 0 ? refusal.field.map(String) : null),
    }),
  }),
});

/** The options of a `userErrors` field. */
export const USER_ERRORS = { type: [UserErrorType] as [typeof UserErrorType], description: "Empty on success." };

const USERS_OWN: RefusalCode[] = ["BAD_USER_INPUT", "NOT_FOUND", "CONFLICT"];

/** What the user can mend goes into `userErrors`. A missing right or a fault stays a GraphQL error. */
export async function attempt<T>(action: () => Promise<T> | T): Promise<{ value: T | null } & WithUserErrors> {
  try {
    return { value: await action(), userErrors: [] };
  } catch (error) {
    if (error instanceof Refusal && USERS_OWN.includes(error.code))
      return { value: null, userErrors: [toUserError(error)] };
    throw error;
  }
}

function payloadRef<T>(mutation: string) {
  const name = `${mutation.charAt(0).toUpperCase()}${mutation.slice(1)}Payload`;
  return builder.objectRef<{ value: T | null } & WithUserErrors>(name);
}

/** The type of what `attempt` gives a mutation that yields one object. */
export function payloadOf<T>(mutation: string, field: string, type: ObjectRef<SchemaTypes, T>) {
  return payloadRef<T>(mutation).implement({
    description: `The result of \`${mutation}\`.`,
    fields: (t) => ({
      [field]: t.field({
        type,
        nullable: true,
        description: `The ${type.name} as the mutation left it; null on a user error.`,
        resolve: (payload) => payload.value as never,
      }),
      userErrors: t.expose("userErrors", USER_ERRORS),
    }),
  });
}

/** The same for a mutation that yields the key or id of what it deleted. */
export function deletionPayloadOf(mutation: string, field: "deletedKey" | "deletedId") {
  return payloadRef<string>(mutation).implement({
    description: `The result of \`${mutation}\`.`,
    fields: (t) => ({
      [field]: t.field({
        type: field === "deletedId" ? "ID" : "String",
        nullable: true,
        description: "Of what was deleted; null on a user error.",
        resolve: (payload) => payload.value,
      }),
      userErrors: t.expose("userErrors", USER_ERRORS),
    }),
  });
}
