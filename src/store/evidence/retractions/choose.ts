import type { Access } from "../../../core/access/access.ts";
import { requireScope } from "../../../core/access/reach.ts";
import type { Maybe } from "../../../core/checks.ts";
import { checkText } from "../../../core/checks.ts";
import type { Retraction } from "../../../core/evidence/retraction.ts";
import { scopeOfKeys } from "../../../core/evidence/retraction.ts";
import { normaliseKey } from "../../../core/key.ts";
import { LIMITS } from "../../../core/limits.ts";
import { decodeIdOf, encodeId } from "../../../core/public-ids.ts";
import { badInput, listSome, quote, Refusal, within } from "../../../core/refusal.ts";
import { checkOrder } from "../../../core/time/window.ts";
import { requireReachable } from "../../access/reachable.ts";
import type { Store } from "../../store.ts";
import type { Import } from "../imports.ts";
import { findImport, findImportsOfFile, listImports } from "../imports.ts";
import { findRetraction, retract } from "./retractions.ts";

export interface RetractionRequest {
  portion?: Maybe<string>;
  from?: Maybe<number>;
  to?: Maybe<number>;
  import?: Maybe<string>;
  importId?: Maybe<string>;
  comment?: Maybe<string>;
}

/** Retracts what the request names, if `access` reaches all of it. Refusals name the request's fields. */
export async function retractEvidence(store: Store, access: Access, request: RetractionRequest): Promise<Retraction> {
  const { portion, from, to, comment } = request;
  if ([portion, request.import, request.importId].filter((given) => given != null).length !== 1) {
    throw badInput(["input"], "give one of: a portion with from and to, an import's name, or an importId.");
  }
  const text = comment ? checkText(["input", "comment"], comment, LIMITS.commentCharacters) : null;
  if (portion == null) {
    if ((from ?? to) != null) throw badInput(["input"], "an import is retracted whole, so leave out from and to.");
    return retract(store, wholeOf(await chooseImports(store, access, request)), text);
  }
  if (from == null || to == null)
    throw badInput(["input", from == null ? "from" : "to"], "this is missing. A portion needs from and to.");
  within(["input"], () => checkOrder(from, to));
  const field = ["input", "portion"];
  const { key } = await requireReachable(store, access, { kind: "portion", key: normaliseKey(field, portion) }, field);
  return retract(store, { target: { portion: key, start: from, end: to }, firstKey: key, lastKey: key }, text);
}

async function chooseImports(
  store: Store,
  access: Access,
  { import: given, importId }: RetractionRequest,
): Promise<Import[]> {
  const field = ["input", importId == null ? "import" : "importId"];
  const found =
    importId == null
      ? await listImports(
          store,
          { prefix: access.prefix, name: normaliseKey(field, given ?? ""), newestFirst: true },
          { after: "", limit: LIMITS.pageSize },
        )
      : [await findImport(store, decodeIdOf("Import", importId, "importId"))].filter((each) => each !== undefined);
  if (found.length === 0) {
    const names = given == null ? [] : await findImportsOfFile(store, access.prefix, normaliseKey(field, given));
    const advice = names.length > 0 ? `That file has ${listSome(names)}.` : "The query imports lists them.";
    const missing = `there is no import ${quote(given ?? importId)} within this key's reach.`;
    throw new Refusal("NOT_FOUND", `${missing} ${advice}`, field);
  }
  for (const each of found) requireScope(access, scopeOfKeys(each));
  const counting = found.filter(({ retraction }) => retraction === null);
  if (counting.length === 0) throw new Refusal("CONFLICT", "that import is retracted already.", field);
  if (new Set(counting.map(({ prefix }) => prefix)).size > 1) {
    const ids = counting.map(({ id, createdBy }) => `${encodeId("Import", id)} by ${createdBy.name}`);
    throw new Refusal(
      "CONFLICT",
      `keys with different prefixes have used this name. Give an importId: ${listSome(ids)}.`,
      field,
    );
  }
  return counting;
}

function wholeOf(chosen: readonly Import[]): Pick<Retraction, "target" | "firstKey" | "lastKey"> {
  // In the database's order of keys, which is that of their UTF-8.
  const keys = chosen
    .flatMap(({ firstKey, lastKey }) => [firstKey, lastKey])
    .sort((a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b)));
  const span = { start: Math.min(...chosen.map(({ start }) => start)), end: Math.max(...chosen.map(({ end }) => end)) };
  const target = { import: chosen[0]?.name ?? "", importIds: chosen.map(({ id }) => id), ...span };
  return { target, firstKey: keys[0] as string, lastKey: keys.at(-1) as string };
}

/** The retraction with this id of the API, if `access` reaches all of it. */
export async function requireRetraction(store: Store, access: Access, id: string, field = "id"): Promise<Retraction> {
  const retraction = await findRetraction(store, decodeIdOf("Retraction", id, field));
  if (!retraction) throw new Refusal("NOT_FOUND", `there is no retraction ${quote(id)}.`, [field]);
  requireScope(access, scopeOfKeys(retraction));
  return retraction;
}
