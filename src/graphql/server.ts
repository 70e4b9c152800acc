import { GraphQLError, parse } from "graphql";
import { createYoga, type Plugin } from "graphql-yoga";
import { Refusal } from "../core/refusal.ts";
import type { Context } from "./context.ts";
import { maskError } from "./errors.ts";
import { checkDocument, checkNesting, checkSource } from "./guards/document-limits.ts";
import { meterLists } from "./guards/metering.ts";
import { schema } from "./schema.ts";

/** A parsed query takes some hundred times its text, so Yoga's own megabyte of text would not fit in an isolate. */
const CACHED_CHARACTERS = 60_000;

function smallCache<Value>() {
  const entries = new Map<string, Value>();
  let characters = 0;
  return {
    get: (text: string) => entries.get(text),
    set(text: string, value: Value): void {
      if (text.length > CACHED_CHARACTERS / 4) return;
      if (characters + text.length > CACHED_CHARACTERS) {
        entries.clear();
        characters = 0;
      }
      entries.set(text, value);
      characters += text.length;
    },
  };
}

function refusing<T>(action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    throw new GraphQLError(error.message, { extensions: { code: error.code, http: { spec: true, status: 400 } } });
  }
}

const limits: Plugin = {
  onParams: ({ params }) => refusing(() => checkNesting(params.variables)),
  onParse({ setParseFn }) {
    setParseFn((source) =>
      refusing(() => {
        checkSource(typeof source === "string" ? source : source.body);
        const document = parse(source);
        checkDocument(document);
        return document;
      }),
    );
  },
};

export const yoga = createYoga<Context>({
  schema: meterLists(schema),
  plugins: [limits],
  parserAndValidationCache: { documentCache: smallCache(), errorCache: smallCache() },
  // The route has already counted the body.
  maxRequestBodySize: false,
  graphiql: false,
  landingPage: false,
  multipart: false,
  requestId: false,
  // Yoga would log masked errors whole, and Drizzle's hold bound values.
  logging: false,
  maskedErrors: { maskError: (error, _message, _isDev, context) => maskError(error, context as Partial<Context>) },
  // The app adds these headers, as some refusals never get this far.
  cors: false,
});
