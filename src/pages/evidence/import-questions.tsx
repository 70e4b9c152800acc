import type { Note, Suggestion } from "../../core/note.ts";
import type { Receipt } from "../../http/evidence/receive.ts";
import { Group, Input, Select, Tick, Ticks } from "../forms/fields.tsx";
import type { Form } from "../forms/form.ts";
import { EMPTY_OPTION, OPTION_LABELS, optionField } from "./import-options.tsx";

// The suggestions of refusals and notes, as questions. Answer M to question N is the field `choice.N`, with the value
// "M option=value". What stands for its Kth question mark is the field `choice.N-M.K`.

/** Something unclear, with the options that would settle it. */
export interface Question {
  message: string;
  suggestions: readonly Suggestion[];
  /** Whether the file cannot be stored without an answer. */
  isNeeded: boolean;
}

const MOST_QUESTIONS = 8;
const BLANK = /(?<=^|:)\?(?=,|$)/;

const VALUE_NAMES: Record<string, Record<string, string>> = {
  dateOrder: { dmy: "day, month, year", mdy: "month, day, year", ymd: "year, month, day" },
  sheet: { "*": "all" },
  wide: { true: "yes" },
};

/** A message without its last sentence on options, which the questions stand for. */
export function withoutAdvice({ message }: Pick<Note, "message">): string {
  return message.replace(/ Give the option \w+=.*?\.(?= Also, |$)/gs, "");
}

/** One question for each set of options that is suggested. Suggestions of one refusal for other options are asked apart. */
export function questionsOf({ rejected, notes }: Receipt): Question[] {
  const asked = new Map<string, Question>();
  const add = (said: Omit<Note, "code">, isNeeded: boolean) => {
    const { suggestions = [] } = said;
    const parts = said.message.split(" Also, ");
    for (const message of parts) {
      const own =
        parts.length > 1
          ? suggestions.filter(({ option, value }) => message.includes(`${option}=${value}`))
          : suggestions;
      const name = own.map(({ option, value }) => `${option}=${value}`).join();
      if (own.length > 0 && !asked.has(name))
        asked.set(name, { message: withoutAdvice({ message }).replace(/^\w+: (?=")/, ""), suggestions: own, isNeeded });
    }
  };
  for (const rejection of rejected) add(rejection, true);
  for (const note of notes) add(note, false);
  return [...asked.values()].slice(0, MOST_QUESTIONS);
}

/** Writes the answers into the options' fields. If one is only half given, it writes none and the form says so. */
export function applyAnswers(form: Form): void {
  const answers = Array.from({ length: MOST_QUESTIONS }, (_, question) => {
    const [, answer, option = "", template = ""] = /^(\d+) (\w+)=(.*)$/s.exec(form.typed(`choice.${question}`)) ?? [];
    const blanks = `choice.${question}-${answer}`;
    const [start, ...rest] = template.split(BLANK);
    const filled = rest.map((_, blank) => form.all(`${blanks}.${blank}`).join("|").trim());
    const stray = form.filled.find(([name]) => name.startsWith(`choice.${question}-`));
    if (!answer && stray) form.fail(`choice.${question}`, "Choose the answer that you filled in, or clear it.");
    if (!answer || (rest.length > 0 && !form.has(blanks))) return [];
    if (filled.includes("")) form.fail(`${blanks}.${filled.indexOf("")}`, "This is needed too.");
    return [[option, start + rest.map((text, blank) => filled[blank] + text).join("")] as const];
  });
  if (form.errorsWithin("choice").length > 0) return;
  for (const [option, value] of answers.flat()) form.set(optionField(option), value || EMPTY_OPTION);
  form.clear("choice");
}

export function Questions({ form, questions }: { form: Form; questions: Question[] }) {
  return (
    <>
      {questions.map(({ message, suggestions, isNeeded }, question) => {
        const name = `choice.${question}`;
        // With blanks and no rival, filling them in is the choice.
        const isOnly = suggestions.length === 1 && BLANK.test(suggestions[0]?.value ?? "");
        return (
          <Group form={form} name={name} label={message} look={`question card ${isNeeded ? "needed" : ""}`}>
            {suggestions.map((suggestion, answer) => {
              const value = `${answer} ${suggestion.option}=${suggestion.value}`;
              return (
                <div>
                  {isOnly ? (
                    <input type="hidden" name={name} value={value} />
                  ) : (
                    <Tick form={form} type="radio" name={name} value={value} label={describeAnswer(suggestion)} />
                  )}
                  <Blanks form={form} name={`${name}-${answer}`} suggestion={suggestion} />
                </div>
              );
            })}
            {!isNeeded && !isOnly && (
              <Tick form={form} type="radio" name={name} value="none" label="Leave it as it is" />
            )}
          </Group>
        );
      })}
    </>
  );
}

const labelOf = (option: string) => OPTION_LABELS[option as keyof typeof OPTION_LABELS] ?? option;

/** Such as "Columns: start is Opened, end is Closed". */
export function describeOption(option: string, value: string): string {
  const isPairs = ["columns", "where", "states"].includes(option);
  const pairs = () =>
    value
      .replace(/:(?=,|$)/g, " is none")
      .replaceAll(":!", " is not ")
      .replaceAll(":", " is ")
      .replaceAll("|", " or ")
      .replaceAll(",", ", ");
  return `${labelOf(option)}: ${VALUE_NAMES[option]?.[value] ?? (isPairs ? pairs() : value)}`;
}

function describeAnswer({ option, value, means }: Suggestion): string {
  const said = describeOption(option, value.split(BLANK).join("…"));
  return means && !means.includes("|") ? `${said} (${means})` : said;
}

function Blanks({ form, name, suggestion }: { form: Form; name: string; suggestion: Suggestion }) {
  const { option, value, choices, means } = suggestion;
  const blanks = value
    .split(BLANK)
    .slice(0, -1)
    .map((before, blank) => {
      const subject = /([^,]*):$/.exec(before)?.[1];
      const asks = {
        columns: `Column for ${subject}`,
        states: `${subject} means`,
        where: `Count the rows whose ${subject} is`,
      };
      const field = { form, name: `${name}.${blank}`, label: asks[option as keyof typeof asks] ?? labelOf(option) };
      const listed = choices?.map((choice) => [choice, choice] as const);
      if (!listed)
        return (
          <Input {...field} hint={means?.replace(/^with a/, "A")} list={option === "timeZone" ? "zones" : undefined} />
        );
      return option === "where" ? (
        <Ticks {...field} choices={listed} />
      ) : (
        <Select {...field} choices={[["", "Choose…"], ...listed]} />
      );
    });
  return blanks.length > 0 ? <div class="inline">{blanks}</div> : null;
}
