import { createYoga } from "graphql-yoga";
import type { Context } from "./context.ts";
import { maskError } from "./errors.ts";
import { schema } from "./schema.ts";

export const yoga = createYoga<Context>({
  schema,
  graphiql: false,
  landingPage: false,
  multipart: false,
  requestId: false,
  // Yoga would log masked errors whole, and Drizzle's hold bound values.
  logging: false,
  maskedErrors: { maskError: (error, _message, _isDev, context) => maskError(error, context as Partial<Context>) },
  cors: { origin: "*", credentials: false, methods: ["GET", "POST"] },
});
