import { requireScope } from "../../core/access/reach.ts";
import { scopeOfKeys } from "../../core/evidence/retraction.ts";
import { encodeId } from "../../core/public-ids.ts";
import { Refusal } from "../../core/refusal.ts";
import { readTimeZone } from "../../core/time/time-zone.ts";
import { SECOND_MS } from "../../core/units.ts";
import { findImport, listImportedPortions } from "../../store/evidence/imports.ts";
import { clock, link } from "../format.ts";
import { submit } from "../forms/call-api.ts";
import { ErrorSummary } from "../forms/fields.tsx";
import { formPage } from "../forms/form-page.ts";
import { ACTION, Heading, Table, Time } from "../parts.tsx";
import { monthAt } from "../reports/period.ts";
import { describeContents } from "./imports-page.tsx";

const PER_PAGE = 100;

/** One import, with its portions. Its form takes it back, or makes it count again. */
export const importPage = formPage(async (c, access) => {
  const { store } = c.var;
  const found = await findImport(store, c.req.param("id") ?? "");
  if (!found) throw new Refusal("NOT_FOUND", "There is no such import.");
  requireScope(access, scopeOfKeys(found));
  const { id, name, retraction, createdAt, createdBy } = found;
  const timeZone = readTimeZone("timeZone", c.req.query("timeZone") || "UTC");
  const here = (after?: string) => link(`/import/${id}`, { timeZone, after });
  return {
    title: name,
    async save(form) {
      const done = form.has("restore")
        ? await submit(form, c, "retractionUndo", { id: form.typed("restore") })
        : await submit(form, c, "evidenceRetract", { input: { importId: encodeId("Import", id) } });
      return done ? here() : null;
    },
    async view(form) {
      const portions = await listImportedPortions(store, id, {
        after: c.req.query("after") ?? "",
        limit: PER_PAGE + 1,
      });
      const rows = portions.slice(0, PER_PAGE).map(({ portion, start, end }) => {
        const period = { month: monthAt(start, timeZone), timeZone };
        return [
          <a href={link("/portion", { key: portion, ...period })}>{portion}</a>,
          <Time at={start} zone={timeZone} />,
          <Time at={Math.max(start, end - (end % SECOND_MS))} zone={timeZone} />,
          <a href={link("/terms", { portion, ...period })} aria-label={`Terms of ${portion}`}>
            Terms
          </a>,
        ];
      });
      return (
        <>
          <Heading title={name} above={<a href="/import">Import</a>} />
          <ErrorSummary form={form} />
          <p class={retraction === null ? "stamp" : "notice"} role="status">
            <strong>{retraction === null ? "Stored" : "Undone. It was stored"}</strong>
            {` ${clock(createdAt, timeZone)} by ${createdBy.name}, with ${describeContents(found)}.`}
          </p>
          <form class="actions" method="post">
            <a class="button" href={link("/fleet", { month: monthAt(found.start, timeZone), timeZone })}>
              See the reports
            </a>
            {retraction === null ? (
              <button type="submit" class="plain">
                Undo this import
              </button>
            ) : (
              <button type="submit" class="plain" name="restore" value={encodeId("Retraction", retraction)}>
                Make it count again
              </button>
            )}
          </form>
          <h2>{`Its portions, in ${timeZone}`}</h2>
          <Table label="Portions" headings={["Report", "From", "To", ACTION]} rows={rows} />
          {portions.length > PER_PAGE && (
            <p class="steps">
              <a href={here(portions[PER_PAGE - 1]?.portion)}>Next →</a>
            </p>
          )}
        </>
      );
    },
  };
});
