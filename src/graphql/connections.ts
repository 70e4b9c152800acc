import type { ArgBuilder, ObjectRef } from "@pothos/core";
import { checkRange, type Maybe } from "../core/checks.ts";
import { LIMITS } from "../core/limits.ts";
import { decodeIdOf, encodeId } from "../core/public-ids.ts";
import { badInput, quote, type Refusal } from "../core/refusal.ts";
import type { PageRequest } from "../store/paging.ts";
import { builder, type SchemaTypes } from "./builder.ts";

export interface PageArgs {
  first?: Maybe<number>;
  after?: Maybe<string>;
}

const DEFAULT_PAGE_SIZE = 100;

export function pageArgs(arg: ArgBuilder<SchemaTypes>) {
  return {
    first: arg.int({ description: `Items in the page: ${DEFAULT_PAGE_SIZE} by default, ${LIMITS.pageSize} at most.` }),
    after: arg.string({ description: "The `endCursor` of the page before." }),
  };
}

/** A forward Relay connection of `node`, ordered by `positionOf`: its type, and a way to fill a page. */
export function connectionOf<Node>(node: ObjectRef<SchemaTypes, Node>, positionOf: (node: Node) => string | number) {
  const kind = `${node.name}Cursor`;
  const type = builder.connectionObject(
    { type: node, name: `${node.name}Connection`, description: `One page of a list of ${node.name}.` },
    { name: `${node.name}Edge`, description: `One ${node.name} and its place in the list.` },
  );

  const cursorAt = (position: string | number) => encodeId(kind, String(position));

  async function page(args: PageArgs, load: (request: PageRequest) => readonly Node[] | Promise<readonly Node[]>) {
    const size = checkRange("first", args.first ?? DEFAULT_PAGE_SIZE, { atLeast: 0, atMost: LIMITS.pageSize });
    const after = args.after == null ? "" : decodeIdOf(kind, args.after, "after");
    const found = await load({ after, limit: size + 1 });
    const edges = found.slice(0, size).map((each) => ({
      node: each,
      get cursor() {
        return cursorAt(positionOf(each));
      },
    }));
    const pageInfo = {
      hasNextPage: found.length > size,
      hasPreviousPage: after !== "",
      startCursor: edges[0]?.cursor,
      endCursor: edges.at(-1)?.cursor,
    };
    return { edges, pageInfo };
  }

  return { type, page, cursorAt };
}

/** For lists in order of time: the first instant that a page may hold. */
export function timeAfter({ after }: PageRequest): number {
  if (after === "") return -Infinity;
  if (/^-?\d{1,15}$/.test(after)) return Number(after) + 1;
  throw foreignPosition(after);
}

export function foreignPosition(after: string): Refusal {
  return badInput("after", `the position ${quote(after)} did not come from this API.`);
}
