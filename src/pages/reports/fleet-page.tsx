import type { Context } from "hono";
import { requireRole } from "../../core/access/access.ts";
import { narrowPrefix } from "../../core/access/reach.ts";
import { normalisePrefix } from "../../core/key.ts";
import { readLabels } from "../../core/terms/subject.ts";
import type { AppEnv } from "../../http/env.ts";
import { Input } from "../forms/fields.tsx";
import { page } from "../layout.tsx";
import { Heading } from "../parts.tsx";
import { readLabel } from "../terms/labels.ts";
import { FleetList } from "./fleet.tsx";
import { loadFleetView } from "./fleet-data.ts";
import { choosePeriod, PeriodForm } from "./period-form.tsx";

export async function fleetPage(c: Context<AppEnv>) {
  const { store, caller } = c.var;
  const access = requireRole(caller, "READ");
  const { period, form } = choosePeriod(c);
  const keyPrefix = form.check("keyPrefix", () => normalisePrefix("keyPrefix", form.typed("keyPrefix"))) ?? "";
  const labels = form.check("label", () => readLabels(form.lines("label").map(readLabel))) ?? [];
  const kept = { keyPrefix, search: form.typed("search"), label: form.typed("label") };
  const filter = { prefix: narrowPrefix(access, keyPrefix), scope: access.prefix, labels, search: kept.search };
  const wantedPage = Math.max(1, Number.parseInt(form.typed("page"), 10) || 1);
  const fleet =
    period &&
    form.errors.length === 0 &&
    (await loadFleetView(store, { ...filter, archivedSince: period.window.start }, period.window, wantedPage));
  const title = period?.title ?? "Reports";
  const body = (
    <>
      <Heading title={title}>
        Portions and services, worst first.
        {period && !period.next && " Behind means short of the objective so far, with error budget left."}
      </Heading>
      <PeriodForm path="/fleet" form={form} period={period} kept={kept}>
        <Input form={form} name="search" label="Search names and labels" type="search" size={17} />
        <Input form={form} name="label" label="Label, as name=value" size={13} />
        <Input form={form} name="keyPrefix" label="Key starts with" size={9} />
      </PeriodForm>
      {fleet && <FleetList fleet={fleet} period={period} kept={kept} origin={new URL(c.req.url).origin} />}
    </>
  );
  return page(c, title, body, form.status);
}
