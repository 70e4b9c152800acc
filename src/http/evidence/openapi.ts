import { z } from "zod";
import { FORMATS, type Format } from "../../ingest/formats.ts";
import { OPTIONS_SCHEMA } from "../../ingest/options.ts";

const suggestions = z
  .array(
    z.object({
      option: z.string(),
      value: z.string().describe("The option's whole value. Each `?` stands for what only the user can know."),
      choices: z.array(z.string()).readonly().optional().describe("What a `?` may be."),
      means: z.string().optional().describe("When to choose this one."),
    }),
  )
  .readonly()
  .optional()
  .describe("The options that settle it.");

const rejected = z
  .array(z.object({ row: z.int(), sheet: z.string().optional(), message: z.string(), suggestions }))
  .describe("`row` counts from 1: the line of a file, the row of a sheet, or the place in a JSON list.");

export const RECEIPT_SCHEMA = z.object({
  accepted: z.int().describe("Samples, outage reports, seconds or rows of a list, repeats included."),
  createdPortions: z.array(z.string()).describe("Keys that were new. Check them for typos."),
  created: z.int().optional().describe("Of a list: the portions or exclusions that are new."),
  changed: z.int().optional().describe("Of a list: those that it changed."),
  unchanged: z.int().optional().describe("Of a list: those that already were as it says."),
  rejected,
  import: z.string().optional().describe("The name by which `evidenceRetract` takes it back."),
  contradicting: z
    .int()
    .nullable()
    .optional()
    .describe(
      "In a dry run or an import: how many of `accepted` go against stored evidence; null if that is too much to compare.",
    ),
  overlappingImports: z
    .array(z.string())
    .optional()
    .describe("In a dry run or an import: the other imports with the same portions and time."),
  filtered: z.int().optional().describe("The rows that the option `where` left out."),
  notes: z.array(z.object({ code: z.string(), message: z.string(), suggestions })),
  dryRun: z.boolean().optional(),
  readAs: z.unknown().optional().describe("In a dry run: the form, encoding, delimiter, columns and date order."),
  preview: z.array(z.unknown()).optional().describe("In a dry run: the first items, as they would be stored."),
});

const PROBLEM_SCHEMA = z
  .object({
    type: z.string(),
    title: z.string(),
    status: z.int(),
    detail: z.string(),
    code: z.string(),
    rejected: rejected.optional(),
    suggestions,
  })
  .describe("RFC 9457 problem details.");

const PROBLEMS = {
  400: "A bad option, or damaged gzip, snappy or protobuf data.",
  401: "The key is missing or wrong, or so is a signature that it needs.",
  403: "The key may not write this, or not for this portion.",
  413: "The request is past a limit.",
  415: "Remote write of another version or encoding.",
  422: "The body cannot be read, or has a bad row. Nothing was stored.",
  429: "Too many requests without a valid key.",
  503: "The database could not answer. It is safe to send the request again.",
  507: "A database is full.",
};

function jsonSchema(schema: z.ZodType): object {
  const { $schema: _, ...rest } = z.toJSONSchema(schema, { io: "input" });
  return rest;
}

const refer = (name: string) => ({ $ref: `#/components/schemas/${name}` });

function contentOf(form: Format["form"], one: object): object {
  if (form === "log") return { "text/plain": { schema: one } };
  if (form === "protobuf") return { "application/x-protobuf": { schema: one } };
  if (form === "message") return { "application/json": { schema: one } };
  const file = { schema: { type: "string" } };
  const tables = { "text/csv": file, "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet": {} };
  return {
    "application/json": { schema: { oneOf: [one, { type: "array", items: one }] } },
    "application/x-ndjson": file,
    ...(form !== "records" && tables),
  };
}

function operation(name: string, { summary, form, options }: Format): object {
  return {
    operationId: name,
    summary,
    parameters: options.map((option) => {
      const { description, ...schema } = jsonSchema(OPTIONS_SCHEMA.shape[option]) as { description: string };
      return { name: option, in: "query", description, schema };
    }),
    requestBody: {
      required: true,
      description:
        form === "protobuf"
          ? "A WriteRequest in a block of snappy."
          : "The form is told from the content, whatever the Content-Type. It may be gzipped.",
      content: contentOf(form, refer(name)),
    },
    responses: {
      200: {
        description: "Stored, unless it was a dry run.",
        content: { "application/json": { schema: refer("receipt") } },
      },
      ...Object.fromEntries(
        Object.keys(PROBLEMS).map((status) => [status, { $ref: `#/components/responses/${status}` }]),
      ),
    },
  };
}

/** The webhooks' contract, made from the schemas that check them. */
export function openApiDocument(): object {
  const formats = [...FORMATS];
  const content = { "application/problem+json": { schema: refer("problem") } };
  return {
    openapi: "3.1.0",
    info: { title: "Nineline webhooks", version: "1", license: { name: "MIT", identifier: "MIT" } },
    security: [{ bearer: [] }, { basic: [] }],
    paths: Object.fromEntries(
      formats.map(([name, format]) => [`/webhooks/${name}`, { post: operation(name, format) }]),
    ),
    components: {
      securitySchemes: {
        bearer: { type: "http", scheme: "bearer", description: "An INGEST or ADMIN key." },
        basic: { type: "http", scheme: "basic", description: "The same key as the password, with any user name." },
      },
      responses: Object.fromEntries(
        Object.entries(PROBLEMS).map(([status, description]) => [status, { description, content }]),
      ),
      schemas: {
        ...Object.fromEntries(formats.map(([name, format]) => [name, jsonSchema(format.schema)])),
        receipt: jsonSchema(RECEIPT_SCHEMA),
        problem: jsonSchema(PROBLEM_SCHEMA),
      },
    },
  };
}
