import { requireReach } from "../../core/access/reach.ts";
import { encodeId } from "../../core/public-ids.ts";
import { quote, Refusal } from "../../core/refusal.ts";
import { findOutageReport } from "../../store/evidence/outages/outage-reports.ts";
import { clock } from "../format.ts";
import { submit } from "../forms/call-api.ts";
import { Input, PostForm, ZoneInput, ZoneList } from "../forms/fields.tsx";
import { formPage } from "../forms/form-page.ts";
import { Heading } from "../parts.tsx";
import { requireSubjectInView } from "../subject-in-view.ts";

/** The form that gives an open outage report its end. `of` is its portion, and `id` its sender's id. */
export const closePage = formPage(async (c, access) => {
  const about = await requireSubjectInView(c, access);
  const { timeZone } = about;
  const { of: portion = "", id = "" } = c.req.query();
  const outage = await findOutageReport(c.var.store, requireReach(access, portion), id);
  if (!outage) throw new Refusal("NOT_FOUND", `There is no outage report ${quote(id)}.`);
  return {
    title: "Close an outage",
    initial: { timeZone },
    async save(form) {
      const args = { id: encodeId("OutageReport", `${portion}\n${id}`), end: form.needed("end", form.time("end")) };
      return (await submit(form, c, "outageReportClose", args)) ? about.report : null;
    },
    view: (form) => (
      <>
        <Heading title="Close an outage" above={<a href={about.report}>{about.title}</a>}>
          {`Outage ${id} of ${portion} began at ${clock(outage.start, timeZone)}, ${timeZone}. ${outage.comment ?? ""}`}
        </Heading>
        <PostForm form={form} button="Close the outage" back={about.report}>
          <div class="inline">
            <Input form={form} name="end" label="It ended at" hint={`Now is ${clock(c.var.store.now, timeZone)}.`} />
            <ZoneInput form={form} />
          </div>
          <ZoneList />
        </PostForm>
      </>
    ),
  };
});
