import { isService } from "../../core/terms/service.ts";
import { SECOND_MS } from "../../core/units.ts";
import { submit } from "../forms/call-api.ts";
import { Group, Input, Lines, PostForm, Select, ZoneInput, ZoneList } from "../forms/fields.tsx";
import type { Form } from "../forms/form.ts";
import { formPage } from "../forms/form-page.ts";
import { writeLocalTime } from "../forms/local-time.ts";
import { Heading } from "../parts.tsx";
import { requireSubjectInView } from "../subject-in-view.ts";
import { readLabel, writeLabel } from "./labels.ts";

export const SilenceField = ({ form }: { form: Form }) => (
  <Select
    form={form}
    name="whenSilent"
    label="Time without evidence is"
    choices={{ UNKNOWN: "Unknown: a probe sends samples", AVAILABLE: "Available: only outages are reported" }}
  />
);

const TEN_SECOND_RULES = { RETROACTIVE: "From the first of the ten seconds", ON_DETECTION: "After the tenth second" };

/** The form for the settings that have no dates. */
export const settingsPage = formPage(async (c, access) => {
  const about = await requireSubjectInView(c, access);
  const { kind, key, subject, timeZone } = about;
  const back = about.to("/terms");
  const labels = subject.labels.map(writeLabel).join("\n");
  const reading = !isService(subject) && {
    whenSilent: subject.whenSilent,
    monitoredFrom: subject.monitoredFrom === null ? null : writeLocalTime(subject.monitoredFrom, timeZone),
    holdSeconds: subject.holdMs / SECOND_MS,
    tenSecondRule: subject.tenSecondRule,
  };
  return {
    title: `Settings of ${about.title}`,
    initial: { name: subject.name, labels, monthlyIssue: subject.monthlyIssue, timeZone, ...reading },
    async save(form) {
      const afterDays = "monthlyIssue.afterDays";
      const input = {
        name: form.text("name"),
        // A label that holds an equals sign or a new line would not survive being read back.
        labels:
          form.lines("labels").join() === labels.split("\n").join()
            ? undefined
            : form.check("labels", () => form.lines("labels").map(readLabel)),
        monthlyIssue: form.has(afterDays)
          ? { afterDays: form.number(afterDays), timeZone: form.text("monthlyIssue.timeZone") }
          : null,
        ...(reading && {
          whenSilent: form.text("whenSilent"),
          monitoredFrom: form.time("monitoredFrom"),
          holdSeconds: form.needed("holdSeconds", form.number("holdSeconds")),
          tenSecondRule: form.text("tenSecondRule"),
        }),
      };
      const isSaved = await submit(form, c, `${kind}Set`, { key, input });
      return isSaved ? about.to("/terms", { timeZone: form.zone() ?? timeZone }) : null;
    },
    view: (form) => (
      <>
        <Heading title="Settings" above={<a href={back}>{about.title}</a>}>
          These have no dates: they hold for all time.
        </Heading>
        <PostForm form={form} button="Save" back={back}>
          <Input form={form} name="name" label="Name" size={40} />
          <Lines form={form} name="labels" label="Labels" rows={3} hint="One to a line, such as customer=Acme." />
          {reading && (
            <Group form={form} name="reading" label="How its evidence is read" look="inline">
              <SilenceField form={form} />
              <Input
                form={form}
                name="monitoredFrom"
                label="Outages are reported since"
                size={20}
                hint="Such as 2025-03-01. If empty, since the first evidence."
              />
              <ZoneInput form={form} />
              <Input form={form} name="holdSeconds" label="A sample holds for, in seconds" size={9} />
              <Select form={form} name="tenSecondRule" label="Bit errors change its state" choices={TEN_SECOND_RULES} />
            </Group>
          )}
          <Group form={form} name="monthlyIssue" label="Issue each month's report by itself" look="inline">
            <Input
              form={form}
              name="monthlyIssue.afterDays"
              label="Days to wait after the month"
              size={5}
              hint="Leave it empty to issue reports yourself."
            />
            <ZoneInput
              form={form}
              name="monthlyIssue.timeZone"
              label="Zone of the months"
              hint="If empty, that of its service hours, or UTC."
            />
          </Group>
          <ZoneList />
        </PostForm>
      </>
    ),
  };
});
