import { GraphQLError } from "graphql";
import { Refusal } from "../core/refusal.ts";
import type { Context } from "./context.ts";

/** Only refusals and GraphQL's own errors reach a client. Others may hold SQL, values or a stack. */
export function maskError(error: unknown, context: Partial<Context> | undefined): GraphQLError {
  let cause = error;
  while (cause instanceof GraphQLError && cause.originalError) cause = cause.originalError;
  const { nodes, path } = error instanceof GraphQLError ? error : { nodes: undefined, path: undefined };

  if (cause instanceof Refusal) return toGraphQLError(cause, { nodes, path });
  if (cause instanceof GraphQLError && error instanceof GraphQLError) {
    // Yoga gives no code to a variable of the wrong type, or to the id of an unknown type.
    error.extensions.code ??= "BAD_USER_INPUT";
    return error;
  }
  context?.logFault?.(cause);
  return new GraphQLError("Unexpected error. The server's log has it under this answer's X-Request-Id.", {
    nodes,
    path,
    extensions: { code: "INTERNAL_SERVER_ERROR", unexpected: true },
  });
}

export function toGraphQLError(refusal: Refusal, place: Pick<GraphQLError, "nodes" | "path">): GraphQLError {
  const field = refusal.field.length > 0 ? { field: refusal.field.map(String) } : {};
  const http = refusal.code === "SERVICE_UNAVAILABLE" ? { http: { status: 503, headers: { "Retry-After": "5" } } } : {};
  return new GraphQLError(refusal.message, { ...place, extensions: { code: refusal.code, ...field, ...http } });
}
