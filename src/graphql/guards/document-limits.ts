import {
  type DocumentNode,
  type FragmentDefinitionNode,
  Kind,
  Lexer,
  type SelectionSetNode,
  Source,
  TokenKind,
} from "graphql";
import { LIMITS } from "../../core/limits.ts";
import { Refusal } from "../../core/refusal.ts";

const OPENING: TokenKind[] = [TokenKind.BRACE_L, TokenKind.BRACKET_L];
const CLOSING: TokenKind[] = [TokenKind.BRACE_R, TokenKind.BRACKET_R];
const USE_VARIABLES = "Send long lists as variables.";
const ASK_FOR_LESS = "Ask for less at a time.";

function check(count: number, most: number, things: string, advice = ASK_FOR_LESS): void {
  if (count > most) throw new Refusal("LIMIT_EXCEEDED", `The query has more than ${most} ${things}. ${advice}`);
}

/** Before parsing, which recurses, and keeps an object for each token and comment. */
export function checkSource(text: string): void {
  check(text.length, LIMITS.queryCharacters, "characters", USE_VARIABLES);
  // Each error's place is found by counting lines.
  check(text.split(/\r\n?|\n/, LIMITS.queryLines + 1).length, LIMITS.queryLines, "lines", USE_VARIABLES);
  const lexer = new Lexer(new Source(text));
  for (let tokens = 1, depth = 0; lexer.advance().kind !== TokenKind.EOF; tokens++) {
    depth += Number(OPENING.includes(lexer.token.kind)) - Number(CLOSING.includes(lexer.token.kind));
    check(depth, LIMITS.jsonDepth, "levels of brackets");
    check(tokens, LIMITS.queryTokens, "tokens", USE_VARIABLES);
  }
}

/** Before validation, whose work grows with the square of repeated fields. A fragment counts wherever it is spread. */
export function checkDocument({ definitions }: DocumentNode): void {
  const fragments = new Map<string, FragmentDefinitionNode>();
  for (const each of definitions) if (each.kind === Kind.FRAGMENT_DEFINITION) fragments.set(each.name.value, each);
  check(definitions.length, LIMITS.queryDefinitions, "operations and fragments");
  const spread = new Set<string>();
  const counts = { selections: 0, aliases: 0, introspection: 0 };
  const repeats = new Map<string, number>();

  function walk(set: SelectionSetNode | undefined, path: string, depth: number, open: string[], meta: boolean): void {
    for (const selection of set?.selections ?? []) {
      check(++counts.selections, LIMITS.queryFields, "fields, with its fragments spread out");
      if (selection.kind === Kind.INLINE_FRAGMENT) walk(selection.selectionSet, path, depth, open, meta);
      else if (selection.kind === Kind.FRAGMENT_SPREAD) {
        const name = selection.name.value;
        spread.add(name);
        check(open.length + 1, LIMITS.queryDepth, "fragments inside each other");
        // A cycle is for validation to report.
        if (!open.includes(name)) walk(fragments.get(name)?.selectionSet, path, depth, [...open, name], meta);
      } else {
        const { alias, name } = selection;
        check((alias ?? name).value.length, LIMITS.aliasCharacters, "characters in a name");
        const own = `${path}.${(alias ?? name).value}`;
        const inMeta = meta || name.value === "__schema" || name.value === "__type";
        repeats.set(own, (repeats.get(own) ?? 0) + 1);
        check(repeats.get(own) ?? 0, LIMITS.fieldRepeats, "repeats of one field");
        check(depth, LIMITS.queryDepth, "levels of fields");
        if (alias) check(++counts.aliases, LIMITS.queryAliases, "aliases");
        // The work meter does not see introspection, where each alias could repeat much of the schema.
        if (alias && inMeta) check(++counts.introspection, LIMITS.introspectionAliases, "aliases in introspection");
        walk(selection.selectionSet, own, depth + 1, open, inMeta);
      }
    }
  }

  for (const [index, each] of definitions.entries()) {
    if (each.kind === Kind.OPERATION_DEFINITION) walk(each.selectionSet, String(index), 1, [], false);
  }
  for (const [index, each] of definitions.entries()) {
    if (each.kind !== Kind.FRAGMENT_DEFINITION) continue;
    const walked = spread.has(each.name.value) && fragments.get(each.name.value) === each;
    if (!walked) walk(each.selectionSet, String(index), 1, [each.name.value], false);
  }
}

/** Coercing variables recurses too. */
export function checkNesting(value: unknown, depth = 1): void {
  if (typeof value !== "object" || value === null) return;
  check(depth, LIMITS.jsonDepth, "levels in its variables");
  for (const member of Object.values(value)) checkNesting(member, depth + 1);
}
