import { normaliseKey } from "../../core/key.ts";
import type { SubjectKind } from "../../core/terms/subject.ts";
import { findReachable } from "../../store/access/reachable.ts";
import { link } from "../format.ts";
import { submit } from "../forms/call-api.ts";
import { Input, PostForm } from "../forms/fields.tsx";
import { formPage } from "../forms/form-page.ts";
import { Heading } from "../parts.tsx";
import { SilenceField } from "./settings-page.tsx";
import { readStructureField, StructureField } from "./term-forms.tsx";

const LEADS: Record<SubjectKind, string> = {
  portion: "A portion is one stretch of a connection that somebody answers for, such as a carrier's circuit.",
  service: "A service is a connection from end to end, made of portions that exist already.",
};

export const newSubjectPage = (kind: SubjectKind) =>
  formPage((c, access) => ({
    title: `Add a ${kind}`,
    initial: { key: access.prefix },
    async save(form) {
      const key = form.check("key", () => normaliseKey("key", form.typed("key")));
      const input = {
        name: form.text("name"),
        ...(kind === "service"
          ? { structure: readStructureField(form) }
          : { whenSilent: form.text("whenSilent") ?? undefined }),
      };
      // The mutation would change one that exists.
      const found = key && (await findReachable(c.var.store, access, kind, [key]).catch((error) => form.refuse(error)));
      if (found && found.size > 0) form.fail("key", `There is a ${kind} with this key already.`);
      return (await submit(form, c, `${kind}Set`, { key, input })) ? link("/terms", { [kind]: key }) : null;
    },
    view: (form) => (
      <>
        <Heading title={`Add a ${kind}`} above={<a href="/setup">Set up</a>}>
          {LEADS[kind]}
        </Heading>
        <PostForm form={form} button="Add, and go on to its terms" back="/setup">
          <Input
            form={form}
            name="key"
            label="Key"
            size={40}
            hint="What files and programs call it, such as a circuit's id. It cannot be changed."
          />
          <Input form={form} name="name" label="Name" size={40} hint="What reports call it." />
          {kind === "service" ? <StructureField form={form} /> : <SilenceField form={form} />}
        </PostForm>
      </>
    ),
  }));
