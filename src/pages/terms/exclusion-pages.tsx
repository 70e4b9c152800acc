import type { Context } from "hono";
import type { ExclusionReason } from "../../core/terms/exclusion.ts";
import { isService, portionsUsed } from "../../core/terms/service.ts";
import type { AppEnv } from "../../http/env.ts";
import { findPortions } from "../../store/terms/portions.ts";
import { listServices } from "../../store/terms/services.ts";
import { mutate, submit } from "../forms/call-api.ts";
import { Input, PostForm, Select, Ticks, ZoneInput, ZoneList } from "../forms/fields.tsx";
import { formPage, readForm, requireAdmin } from "../forms/form-page.ts";
import { Heading } from "../parts.tsx";
import { requireSubjectInView } from "../subject-in-view.ts";

export const REASONS: Record<ExclusionReason, string> = {
  PLANNED_MAINTENANCE: "Planned maintenance",
  OUTSIDE_CAUSE: "Outside cause",
  PROBE_FAULT: "Probe fault",
};

const MOST_RELATED = 30;

/** The form that takes time out of a report. A link from an outage gives it `start` and `end`. */
export const excludePage = formPage(async (c, access) => {
  const { store } = c.var;
  const about = await requireSubjectInView(c, access);
  const { kind, key, subject, timeZone } = about;
  const filter = { prefix: access.prefix, scope: access.prefix, labels: [], archivedSince: null, portion: key };
  const related = isService(subject)
    ? [...(await findPortions(store, portionsUsed(subject).slice(0, MOST_RELATED))).values()]
    : await listServices(store, filter, { after: "", limit: MOST_RELATED });
  const [own, other] = kind === "portion" ? ["portions", "services"] : ["services", "portions"];
  return {
    title: "Exclude time",
    initial: { from: c.req.query("start"), to: c.req.query("end"), timeZone, reason: "PLANNED_MAINTENANCE" },
    async save(form) {
      const rule = form.text("repeat");
      const input = {
        [own]: [key],
        [other]: form.all(other),
        from: form.needed("from", form.time("from")),
        to: form.needed("to", form.time("to")),
        reason: form.text("reason"),
        comment: form.text("comment"),
        repeat: rule && { rule, timeZone: form.zone() },
      };
      if (input.from && input.to && input.to <= input.from) form.fail("to", "This must be later than the start.");
      return (await submit(form, c, "exclusionCreate", { input })) ? about.report : null;
    },
    view: (form) => (
      <>
        <Heading title="Exclude time" above={<a href={about.report}>{about.title}</a>}>
          Excluded time counts neither as available nor as unavailable. The report lists it, with who recorded it.
        </Heading>
        <PostForm form={form} button="Exclude" back={about.report}>
          <div class="inline">
            <Input form={form} name="from" label="From" hint="Such as 2025-03-14 02:00" />
            <Input form={form} name="to" label="To" />
            <ZoneInput form={form} />
          </div>
          <Select
            form={form}
            name="reason"
            label="Reason"
            choices={REASONS}
            hint="A probe fault makes the time unknown instead."
          />
          <Input
            form={form}
            name="comment"
            label="Comment"
            size={56}
            hint="Such as the number of the carrier's notice."
          />
          <Input
            form={form}
            name="repeat"
            label="Repeats"
            size={40}
            hint="Leave it empty for once. FREQ=WEEKLY is each week, and FREQ=MONTHLY;BYDAY=2TU each second Tuesday of a month."
          />
          {related.length > 0 && (
            <Ticks
              form={form}
              name={other}
              label={`Also exclude it for these ${other}`}
              choices={related.map((each) => [each.key, each.name || each.key] as const)}
            />
          )}
          <ZoneList />
        </PostForm>
      </>
    ),
  };
});

export async function removeExclusion(c: Context<AppEnv>) {
  const about = await requireSubjectInView(c, requireAdmin(c));
  await mutate(c, "exclusionDelete", { id: (await readForm(c)).typed("id") });
  return c.redirect(about.report, 303);
}
