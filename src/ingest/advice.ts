import type { Suggestion } from "../core/note.ts";
import { listSome, Refusal } from "../core/refusal.ts";

/** The reason, followed by a sentence that names each option that settles it. */
export function withAdvice(reason: string, suggestions: readonly Suggestion[]): string {
  const texts = suggestions.map(({ option, value, choices, means }) =>
    [`${option}=${value}`, choices?.length && `(for ? choose from ${listSome(choices)})`, means]
      .filter(Boolean)
      .join(" "),
  );
  return texts.length === 0 ? reason : `${reason} Give the option ${texts.join(", or ")}.`;
}

/** The refusal of a value that one of these options would settle. */
export function unsettled(field: string, reason: string, suggestions: readonly Suggestion[]): Refusal {
  return new Refusal("BAD_USER_INPUT", withAdvice(reason, suggestions), [field], suggestions);
}

export function distinctSuggestions(suggestions: readonly Suggestion[]): Suggestion[] {
  return [...new Map(suggestions.map((each) => [`${each.option}=${each.value}`, each])).values()];
}
