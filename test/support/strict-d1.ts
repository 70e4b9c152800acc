const MAX_VALUE_BYTES = 2_000_000;
const MAX_MESSAGE_BYTES = 32 * 2 ** 20;
/** The free plan's; the paid plan allows 1,000. */
const MAX_QUERIES = 50;

/**
 * One invocation's D1, with the limits that production has and local D1 lacks. It counts queries and rows.
 * `intercept(number, execute)` may stand in for each round trip, to inject faults.
 */
export function strictD1(d1, { intercept = (_, execute) => execute(), maxQueries = MAX_QUERIES } = {}) {
  const usage = { queries: 0, roundTrips: 0, rowsRead: 0, rowsWritten: 0, violations: [] };

  function violate(message) {
    usage.violations.push(message);
    throw new Error(`D1_ERROR: ${message}`);
  }

  function checkSizes(values) {
    const sizes = values.map((value) => (typeof value === "string" ? Buffer.byteLength(value) : (value?.length ?? 8)));
    if (sizes.reduce((a, b) => a + b, 0) > MAX_VALUE_BYTES) violate("string, blob or row too big");
  }

  /** As V8 serialises it: a string with any character above U+00FF takes two bytes a character. */
  function checkMessage(values) {
    const sizeOf = (value) =>
      typeof value === "string" ? 5 + value.length * (/[\u0100-\uffff]/.test(value) ? 2 : 1) : 9;
    const bytes = values.reduce((total, value) => total + sizeOf(value), 0);
    if (bytes > MAX_MESSAGE_BYTES) violate(`a batch or an answer of ${bytes} bytes`);
  }

  async function send(statements) {
    usage.queries += statements.length;
    if (usage.queries > maxQueries) violate(`more than ${maxQueries} queries in one invocation`);
    for (const statement of statements) checkSizes(statement.values);
    checkMessage(statements.flatMap(({ sql, values }) => [sql, ...values]));
    const execute = (inner = statements.map((statement) => statement.inner)) => d1.batch(inner);
    const results = await intercept(++usage.roundTrips, execute, statements);
    checkMessage(results.flatMap(({ results: rows }) => rows.flatMap(Object.values)));
    for (const { meta, results: rows } of results) {
      usage.rowsRead += meta.rows_read;
      usage.rowsWritten += meta.rows_written;
      for (const row of rows) checkSizes(Object.values(row));
    }
    return results;
  }

  function statement(sql, values = []) {
    const self = {
      sql,
      values,
      inner: d1.prepare(sql).bind(...values),
      bind: (...bound) => statement(sql, bound),
      all: async () => (await send([self]))[0],
      run: () => self.all(),
      raw: async () => (await self.all()).results.map(Object.values),
    };
    return self;
  }

  return { prepare: statement, batch: send, usage };
}
