import { graphql } from "graphql";
import type { Context } from "hono";
import { badInput, Refusal } from "../../core/refusal.ts";
import type { Context as ApiContext } from "../../graphql/context.ts";
import { schema } from "../../graphql/schema.ts";
import type { AppEnv } from "../../http/env.ts";
import type { Form } from "./form.ts";

/** The one root field of a GraphQL operation, run in this process as the caller. Its first error is thrown. */
export async function callApi<Value>(
  c: Context<AppEnv>,
  source: string,
  variableValues: Record<string, unknown> = {},
): Promise<Value> {
  const { caller, store, log } = c.var;
  const contextValue = { caller, store, logFault: (error: unknown) => log.fault(error) } satisfies ApiContext;
  const { data, errors: [error] = [] } = await graphql({ schema, source, variableValues, contextValue });
  if (!error) return Object.values(data ?? {})[0] as Value;
  const [, path = "", reason] = /^Variable "\$\w+" has invalid value(?: at (\S+))?: (.*)$/s.exec(error.message) ?? [];
  throw reason ? badInput(path.match(/\w+/g) ?? [], reason) : (error.originalError ?? error);
}

type Payload = { userErrors: (Pick<Refusal, "code" | "message"> & { field: string[] | null })[] };

/** Runs one of the API's mutations, and gives the `fields` of its payload. A user error is thrown as its refusal. */
export async function mutate<Value>(
  c: Context<AppEnv>,
  name: string,
  args: Record<string, unknown>,
  fields = "",
): Promise<Value> {
  const given =
    schema
      .getMutationType()
      ?.getFields()
      [name]?.args.filter((arg) => arg.name in args) ?? [];
  const [declared, passed] = [
    given.map((arg) => `$${arg.name}: ${arg.type}`),
    given.map((arg) => `${arg.name}: $${arg.name}`),
  ];
  const source = `mutation(${declared}) { ${name}(${passed}) { ${fields} userErrors { code message field } } }`;
  const payload = await callApi<Value & Payload>(c, source, args);
  const [error] = payload.userErrors;
  if (!error) return payload;
  throw new Refusal(error.code, error.field ? error.message.replace(/^\S+: /, "") : error.message, error.field ?? []);
}

/** The same for a form's values, unless reading them gave errors. Null if the form has any afterwards. */
export async function submit<Value>(form: Form, ...call: Parameters<typeof mutate>): Promise<Value | null> {
  return form.errors.length > 0 ? null : mutate<Value>(...call).catch((error) => form.refuse(error));
}
