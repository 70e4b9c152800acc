import { Refusal } from "../../core/refusal.ts";
import type { TermField, Terms } from "../../core/terms/dated-terms.ts";
import { TERM_FIELDS, termsAt } from "../../core/terms/dated-terms.ts";
import type { SubjectKind } from "../../core/terms/subject.ts";
import { submit } from "../forms/call-api.ts";
import { Group, Input, PostForm, Tick, ZoneInput, ZoneList } from "../forms/fields.tsx";
import { formPage } from "../forms/form-page.ts";
import { writeLocalTime } from "../forms/local-time.ts";
import { Heading } from "../parts.tsx";
import { requireSubjectInView } from "../subject-in-view.ts";
import { TERM_FORMS } from "./term-forms.tsx";

/** The form that sets one term, from a date or for all time. */
export const termPage = formPage(async (c, access) => {
  const field = TERM_FIELDS.find((each) => each === c.req.param("term"));
  const about = await requireSubjectInView(c, access);
  const { kind, key, subject, timeZone } = about;
  if (!field || !termsOf(kind).includes(field)) throw new Refusal("NOT_FOUND", `A ${kind} has no such term.`);
  const { title, lead, hasRows, fill, fields, read } = TERM_FORMS[field];
  const terms = termsAt<Terms>(subject.terms, c.var.store.now);
  const dates = subject.terms.changes.filter((change) => field in change).map(({ from }) => from);
  const since = dates.findLast((from) => from <= c.var.store.now);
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
      return (await submit(form, c, `${kind}Set`, { key, input })) ? back : null;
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
                  : "Keep the date to correct what holds now, or give a new one."
              }
            />
            <ZoneInput form={form} />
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
