import type { Role } from "../../core/access/access.ts";
import { callApi, submit } from "../forms/call-api.ts";
import { Confirm, Input, PostForm, Select, Ticks } from "../forms/fields.tsx";
import { Form } from "../forms/form.ts";
import { formPage } from "../forms/form-page.ts";
import type { Listed } from "../forms/lists.tsx";
import { NextPage, ShownOnce } from "../forms/lists.tsx";
import { Heading, Table, Time } from "../parts.tsx";

interface ListedKey {
  id: string;
  name: string;
  role: Role;
  portionPrefix: string | null;
  requiresSignature: boolean;
  createdAt: string;
  revokedAt: string | null;
}

const ROLES: Record<Role, string> = { READ: "Read reports", INGEST: "Send evidence", ADMIN: "Do everything" };

const LIST = `query($after: String) { apiKeys(first: 100, after: $after) {
  nodes { id name role portionPrefix requiresSignature createdAt revokedAt } pageInfo { hasNextPage endCursor } } }`;

export const keysPage = formPage((c, access) => {
  const initial = { role: "READ", portionPrefix: access.prefix };
  let made: { token: string; signingSecret: string | null } | null = null;
  return {
    title: "Keys",
    initial,
    async save(form) {
      if (form.has("revoke"))
        return (await submit(form, c, "apiKeyRevoke", { id: form.typed("revoke") })) ? "/keys" : null;
      const input = {
        name: form.typed("name"),
        role: form.text("role"),
        portionPrefix: form.text("portionPrefix"),
        requireSignature: form.has("requireSignature"),
      };
      made = await submit(form, c, "apiKeyCreate", { input }, "token signingSecret");
      return null;
    },
    async view(typed) {
      const form = made ? Form.of(initial) : typed;
      const list = await callApi<Listed<ListedKey>>(c, LIST, { after: c.req.query("after") });
      return (
        <>
          <Heading title="Keys" above={<a href="/setup">Set up</a>}>
            Give each person and each program a key of its own, so that the records say who did what.
          </Heading>
          {made && <ShownOnce secrets={{ "The new key": made.token, "Its signing secret": made.signingSecret }} />}
          <PostForm form={form} button="Make a key">
            <div class="inline">
              <Input form={form} name="name" label="Name" hint="Who or what will use it." />
              <Select form={form} name="role" label="It may" choices={ROLES} />
              <Input
                form={form}
                name="portionPrefix"
                label="Only for portions that start with"
                hint="Such as acme/. If empty, it reaches all."
              />
            </div>
            <Ticks
              form={form}
              name="requireSignature"
              label="If it sends evidence"
              choices={{ true: "Take only signed webhooks" }}
            />
          </PostForm>
          <h2>All keys</h2>
          {list.nodes.length === 0 ? (
            <p>There is none yet but the admin token.</p>
          ) : (
            <Table
              label="Keys"
              headings={["Name", "May", "Reaches", "Made (UTC)", "State"]}
              rows={list.nodes.map(keyCells)}
            />
          )}
          <NextPage path="/keys" list={list} />
        </>
      );
    },
  };
});

function keyCells({ id, name, role, portionPrefix, requiresSignature, createdAt, revokedAt }: ListedKey) {
  return [
    name,
    ROLES[role] + (requiresSignature ? ", signed" : ""),
    portionPrefix ? `${portionPrefix}…` : "All",
    <Time at={Date.parse(createdAt)} zone="UTC" />,
    revokedAt ? (
      "Revoked"
    ) : (
      <Confirm label="Revoke" name="revoke" value={id}>
        It stops working for good.
      </Confirm>
    ),
  ];
}
