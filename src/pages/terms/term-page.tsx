import { Refusal } from "../../core/refusal.ts";
import type { TermField, Terms } from "../../core/terms/dated-terms.ts";
import { TERM_FIELDS, termsAt } from "../../core/terms/dated-terms.ts";
import type { SubjectKind } from "../../core/terms/subject.ts";
import { parseRfc3339 } from "../../core/time/instants.ts";
import { HOUR_MS } from "../../core/units.ts";
import { submit } from "../forms/call-api.ts";
import { Group, Input, PostForm, Tick, ZoneInput, ZoneList } from "../forms/fields.tsx";
import { formPage } from "../forms/form-page.ts";
import { writeLocalTime } from "../forms/local-time.ts";
import { Heading } from "../parts.tsx";
import { requireSubjectInView } from "../subject-in-view.ts";
import { TERM_FORMS } from "./term-forms.tsx";

/** Two dates that are this close are likely one, read in two zones. */
const NEAR_MS = 14 * HOUR_MS;

/** The form that sets one term, from a date or for all time. It opens with the value at `at`, or else today's. */
export const termPage = formPage(async (c, access) => {
  const field = TERM_FIELDS.find((each) => each === c.req.param("term"));
  const about = await requireSubjectInView(c, access);
  const { kind, key, subject, timeZone } = about;
  if (!field || !termsOf(kind).includes(field)) throw new Refusal("NOT_FOUND", `A ${kind} has no such term.`);
  const { title, lead, hasRows, fill, fields, read } = TERM_FORMS[field];
  const at = parseRfc3339(c.req.query("at") ?? "") ?? c.var.store.now;
  const terms = termsAt<Terms>(subject.terms, at);
  const dates = subject.terms.changes.filter((change) => field in change).map(({ from }) => from);
  const since = dates.findLast((from) => from <= at);
  const back = about.to("/terms");
  return {
    title: `${title} of ${about.title}`,
    initial: {
      [field]: fill ? fill(terms, timeZone) : terms[field],
      effectiveFrom: since === undefined ? null : writeLocalTime(since, timeZone),
      timeZone,
    },
    async save(form) {
      const input = { [field]: read(form), effectiveFrom: form.time("effectiveFrom") };
      if (dates.length > 0 && !form.has("effectiveFrom") && !form.has("replaceDates")) {
        form.fail(
          "effectiveFrom",
          "This term changes on a date. Give a date, or tick the box to replace its dated changes.",
        );
      }
      const from = Date.parse(input.effectiveFrom ?? "");
      const near = dates.includes(from) ? undefined : dates.find((date) => Math.abs(date - from) <= NEAR_MS);
      if (near !== undefined && !form.has("keepNear")) {
        const written = writeLocalTime(near, form.zone() ?? timeZone);
        form.fail(
          "effectiveFrom",
          `In this zone, the term also changes at ${written}. Give that time to correct it, or tick the box to keep both.`,
        );
        form.set("isNear", "true");
      }
      const isSaved = await submit(form, c, `${kind}Set`, { key, input });
      return isSaved ? about.to("/terms", { timeZone: form.zone() ?? timeZone }) : null;
    },
    view: (form) => (
      <>
        <Heading title={title} above={<a href={back}>{about.title}</a>}>
          {lead}
        </Heading>
        <PostForm form={form} button="Save" back={back} hasRows={hasRows}>
          {fields(form)}
          <Group form={form} name="when" label="When it holds" look="inline">
            <Input
              form={form}
              name="effectiveFrom"
              label="From"
              size={20}
              hint={
                since === undefined
                  ? "Such as 2025-07-01. Leave it empty for all time."
                  : "Keep the date to correct this value, or give a new one."
              }
            />
            <ZoneInput form={form} />
            {(form.has("isNear") || form.has("keepNear")) && (
              <Tick form={form} name="keepNear" label="Keep both changes" />
            )}
            {dates.length > 0 && (
              <Tick
                form={form}
                name="replaceDates"
                label={`With no date, replace its changes of ${dates.map((from) => writeLocalTime(from, timeZone)).join(", ")}`}
              />
            )}
          </Group>
          <ZoneList />
        </PostForm>
      </>
    ),
  };
});

/** In the order in which they are shown. */
export function termsOf(kind: SubjectKind): TermField[] {
  return (Object.keys(TERM_FORMS) as TermField[]).filter((field) => kind === "service" || field !== "structure");
}
