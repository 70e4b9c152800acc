import SchemaBuilder from "@pothos/core";
import RelayPlugin from "@pothos/plugin-relay";
import { decodeId, encodeId } from "../core/public-ids.ts";
import type { Context } from "./context.ts";

export type TextScalar = "Date" | "Decimal" | "Share";

interface Types {
  Context: Context;
  DefaultFieldNullability: false;
  Scalars: Record<TextScalar | "ID", { Input: string; Output: string }> & {
    DateTime: { Input: number; Output: number };
    JSON: { Input: unknown; Output: unknown };
  };
}

export type SchemaTypes = PothosSchemaTypes.ExtendDefaultTypes<Types>;

export const builder = new SchemaBuilder<Types>({
  plugins: [RelayPlugin],
  defaultFieldNullability: false,
  relay: {
    encodeGlobalID: (typename, id) => encodeId(typename, String(id)),
    decodeGlobalID: (id) => decodeId(id),
    nodeTypeOptions: { description: "A stored thing, which `node` finds again by its id." },
    idFieldOptions: { description: "Opaque, and unique among all stored things." },
    nodeQueryOptions: {
      description: "The stored thing with this id, or null. Needs the same key as reading it any other way.",
      args: { id: { description: "The `id` of a Node." } },
    },
    nodesQueryOptions: false,
    nodesOnConnection: { description: "The items of this page." },
    edgesFieldOptions: { description: "The items of this page, each with its cursor." },
    nodeFieldOptions: { description: "The item." },
    cursorFieldOptions: { description: "Give this as `after` to go on from here." },
    pageInfoFieldOptions: { description: "Whether more pages follow, and how to get them." },
    pageInfoTypeOptions: { description: "Where a page stands in its list." },
    hasNextPageFieldOptions: { description: "Whether more items follow." },
    hasPreviousPageFieldOptions: { description: "Whether this page was asked for with `after`." },
    startCursorFieldOptions: { description: "The first item's cursor; null on an empty page." },
    endCursorFieldOptions: { description: "Give this as `after` for the next page; null on an empty page." },
  },
});

builder.queryType({ description: "Calculators need no key. Stored data needs a READ or ADMIN key." });
builder.mutationType({
  description: "Changes to stored data. Bad input comes back in `userErrors`, and changes nothing.",
});

/** An enum from its values' descriptions. */
export function describedEnum<Value extends string>(name: string, description: string, values: Record<Value, string>) {
  const entries = Object.entries<string>(values).map(([value, meaning]) => [value, { value, description: meaning }]);
  const config = Object.fromEntries(entries) as Record<string, { value: Value; description: string }>;
  return builder.enumType(name, { description, values: config });
}
