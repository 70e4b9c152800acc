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
import type { Context } from "../context.ts";

/** Units of work. An answer's are set by the memory that it takes until it is sent. */
const WORK = { inputObject: 3000, inputValue: 20, answerField: 220, nameCharacter: 5, answerItem: 100 };

const selectionWork = new WeakMap<SelectionNode, number>();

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
    if (takesList) meter.spend(inputWork(args), "Send shorter lists, or use them in fewer fields.");
    const charge = (items: unknown) => {
      if (Array.isArray(items)) {
        const work = items.length * (WORK.answerItem + workOf(info.fieldNodes, info));
        meter.spend(work, "Ask for fewer items, or fewer fields of each.");
      }
      return items;
    };
    const result = resolve(parent, args, context, info, ...rest);
    return result instanceof Promise ? result.then(charge) : charge(result);
  };
}

function inputWork(value: unknown): number {
  if (typeof value !== "object" || value === null) return WORK.inputValue;
  let work = Array.isArray(value) ? 0 : WORK.inputObject;
  for (const member of Array.isArray(value) ? value : Object.values(value)) work += inputWork(member);
  return work;
}

function workOf(selections: readonly SelectionNode[] | undefined, info: GraphQLResolveInfo): number {
  let total = 0;
  for (const selection of selections ?? []) {
    let work = selectionWork.get(selection);
    if (work === undefined) {
      const holder = selection.kind === Kind.FRAGMENT_SPREAD ? info.fragments[selection.name.value] : selection;
      const name = selection.kind === Kind.FIELD ? (selection.alias ?? selection.name).value : null;
      work =
        (name ? WORK.answerField + WORK.nameCharacter * name.length : 0) +
        workOf(holder?.selectionSet?.selections, info);
      selectionWork.set(selection, work);
    }
    total += work;
  }
  return total;
}
