import type { Context } from "hono";
import type { Terms } from "../../core/terms/dated-terms.ts";
import { termsAt } from "../../core/terms/dated-terms.ts";
import { addressOf } from "../../core/terms/service.ts";
import type { AppEnv } from "../../http/env.ts";
import { listPortions } from "../../store/terms/portions.ts";
import { listServices } from "../../store/terms/services.ts";
import { link } from "../format.ts";
import { requireAdmin } from "../forms/form-page.ts";
import { page } from "../layout.tsx";
import { Heading, Table } from "../parts.tsx";
import { describeTerm } from "./describe-terms.ts";

const LISTED = 100;

const CARDS = [
  [
    "Portions",
    "Stretches of a connection that somebody answers for. A file or a sample adds its own.",
    "/setup/portion",
    "Add a portion",
  ],
  ["Services", "Connections from end to end, made of portions.", "/setup/service", "Add a service"],
  ["Keys", "Who may read reports, send evidence or change things.", "/keys", "Manage keys"],
  ["Notifiers", "Who is told of outages, spent budgets and issued reports.", "/notifiers", "Manage notifiers"],
];

export async function setupPage(c: Context<AppEnv>) {
  const { prefix } = requireAdmin(c);
  const { store } = c.var;
  const filter = { prefix, scope: prefix, labels: [], archivedSince: null };
  const first = { after: "", limit: LISTED + 1 };
  const subjects = (await Promise.all([listServices(store, filter, first), listPortions(store, filter, first)])).flat();
  const rows = subjects.slice(0, LISTED).map((subject) => {
    const { kind, key } = addressOf(subject);
    const { objective, credits } = termsAt<Terms>(subject.terms, store.now);
    return [
      <>
        <a href={link("/terms", { [kind]: key })}>{subject.name || key}</a>
        <small>{`${kind} · ${key}`}</small>
      </>,
      describeTerm("objective", objective),
      credits ? "Yes" : "No",
    ];
  });
  const body = (
    <>
      <Heading title="Set up" />
      <div class="cards">
        {CARDS.map(([title, text, path, action]) => (
          <section>
            <h2>{title}</h2>
            <p>{text}</p>
            <a href={path}>{`${action} →`}</a>
          </section>
        ))}
      </div>
      <h2>Terms</h2>
      {rows.length === 0 ? (
        <p>
          There is no portion yet. Add one, or <a href="/import">import a file</a>.
        </p>
      ) : (
        <Table label="Terms in force" headings={["Name", "Objective", "Credits"]} rows={rows} />
      )}
      {subjects.length > LISTED && (
        <p>
          These are the first {LISTED}. Search for others among the <a href="/fleet">reports</a>, and open their terms
          from there.
        </p>
      )}
    </>
  );
  return page(c, "Set up", body);
}
