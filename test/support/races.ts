/** Options for `strictD1` that run the first batch that writes through `around`. */
export function atFirstWrite(around) {
  let done = false;
  const intercept = (_, execute, statements) => {
    if (done || !statements.some(({ sql }) => sql.includes("insert into"))) return execute();
    done = true;
    return around(execute);
  };
  return { intercept };
}

/** The first write is stored, and its answer never comes. */
export function answerLost() {
  return atFirstWrite((execute) => execute().then(() => Promise.reject(new Error("Network connection lost"))));
}
