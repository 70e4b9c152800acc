import {
  defaultFieldResolver,
  type GraphQLField,
  type GraphQLResolveInfo,
  type GraphQLSchema,
  getNullableType,
  isInputObjectType,
  isListType,
  isObjectType,
  Kind,
  type SelectionNode,
} from "graphql";
import type { WorkMeter } from "../../core/work-meter.ts";
import type { Context } from "../context.ts";

/** The fields that a selection asks for, and the characters of their names. */
interface Size {
  fields: number;
  characters: number;
}

const selectionSizes = new WeakMap<SelectionNode, Size>();

/**
 * Charges the request's meter for the size of every list that goes into or comes out of a field. Calculators and
 * reads charge their own work. Real sizes are used, as an estimate from the query would have to assume the worst.
 */
export function meterLists(schema: GraphQLSchema): GraphQLSchema {
  for (const type of Object.values(schema.getTypeMap())) {
    if (!isObjectType(type) || type.name.startsWith("__")) continue;
    for (const field of Object.values(type.getFields())) meterField(field);
  }
  return schema;
}

function meterField(field: GraphQLField<unknown, Context>): void {
  const givesList = isListType(getNullableType(field.type));
  const takesList = field.args
    .map((arg) => getNullableType(arg.type))
    .some((type) => isListType(type) || isInputObjectType(type));
  if (!givesList && !takesList) return;
  const resolve = field.resolve ?? defaultFieldResolver;
  field.resolve = (parent, args, context, info, ...rest) => {
    const { meter } = context.store;
    if (takesList) chargeInput(meter, args);
    const charge = (items: unknown) => {
      if (Array.isArray(items)) {
        const { fields, characters } = sizeOf(info.fieldNodes, info);
        meter.charge("answerItem", items.length);
        meter.charge("answerField", items.length * fields);
        meter.charge("answerNameCharacter", items.length * characters);
      }
      return items;
    };
    const result = resolve(parent, args, context, info, ...rest);
    return result instanceof Promise ? result.then(charge) : charge(result);
  };
}

function chargeInput(meter: WorkMeter, value: unknown): void {
  if (typeof value !== "object" || value === null) meter.charge("inputValue");
  else {
    if (!Array.isArray(value)) meter.charge("inputObject");
    for (const member of Array.isArray(value) ? value : Object.values(value)) chargeInput(meter, member);
  }
}

function sizeOf(selections: readonly SelectionNode[] | undefined, info: GraphQLResolveInfo): Size {
  const total = { fields: 0, characters: 0 };
  for (const selection of selections ?? []) {
    let size = selectionSizes.get(selection);
    if (!size) {
      const holder = selection.kind === Kind.FRAGMENT_SPREAD ? info.fragments[selection.name.value] : selection;
      const name = selection.kind === Kind.FIELD ? (selection.alias ?? selection.name).value : "";
      const inner = sizeOf(holder?.selectionSet?.selections, info);
      size = { fields: inner.fields + (name ? 1 : 0), characters: inner.characters + name.length };
      selectionSizes.set(selection, size);
    }
    total.fields += size.fields;
    total.characters += size.characters;
  }
  return total;
}
