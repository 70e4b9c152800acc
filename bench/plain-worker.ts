// What one would write first: a row for each sample, and no checks.

const ROWS_PER_STATEMENT = 20_000;

const REPORT = `
  with held as (
    select time, up, lag(up) over ordered as before, min(lead(time, 1, ?3) over ordered, time + 900000, ?3) as until
    from samples where portion = ?1 and time >= ?2 - 900000 and time < ?3 window ordered as (order by time))
  select total(iif(up, until - max(time, ?2), 0)) / 1000 as availableSeconds,
    total(iif(up, 0, until - max(time, ?2))) / 1000 as unavailableSeconds, total(before and not up) as failures
  from held where until > ?2`;

function toRow(line: string) {
  const [portion, time = "", state] = line.split(",");
  return [portion, Date.parse(time), Number(state === "up")];
}

const ROUTES: Record<string, (db: D1Database, body: string) => Promise<unknown>> = {
  "/create": (db) =>
    db.exec("create table samples (portion text, time integer, up integer, primary key (portion, time)) without rowid"),

  "/sample"(db, body) {
    const { portion, time, state } = JSON.parse(body);
    return db
      .prepare("insert into samples values (?, ?, ?)")
      .bind(portion, Date.parse(time), Number(state === "up"))
      .run();
  },

  "/import"(db, body) {
    const rows = body.trimEnd().split("\n").slice(1).map(toRow);
    const insert = db.prepare("insert into samples select value ->> 0, value ->> 1, value ->> 2 from json_each(?)");
    const starts = Array.from(
      { length: Math.ceil(rows.length / ROWS_PER_STATEMENT) },
      (_, i) => i * ROWS_PER_STATEMENT,
    );
    return db.batch(starts.map((start) => insert.bind(JSON.stringify(rows.slice(start, start + ROWS_PER_STATEMENT)))));
  },

  "/report": (db, body) =>
    db
      .prepare(REPORT)
      .bind(...JSON.parse(body))
      .first(),
};

export default {
  async fetch(request, { DB }) {
    return Response.json(await ROUTES[new URL(request.url).pathname]?.(DB, await request.text()));
  },
} satisfies ExportedHandler<{ DB: D1Database }>;
