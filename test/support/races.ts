import { env } from "cloudflare:workers";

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

/** Makes D1 itself fail at the nth statement of the request, inside its transaction. */
export function failingAt(nth) {
  const fault = { seen: 0, struck: false };
  fault.intercept = (_, execute, statements) => {
    const index = nth - fault.seen;
    fault.seen += statements.length;
    if (index < 0 || index >= statements.length) return execute();
    fault.struck = true;
    return execute(statements.map(({ inner }) => inner).with(index, env.DB.prepare("select json('{')")));
  };
  return fault;
}

/** The Worker dies at its nth round trip, before or after that is stored. */
export function killedAt(nth, isStored) {
  let trips = 0;
  return {
    async intercept(_, execute) {
      if (++trips < nth) return execute();
      if (trips === nth && isStored) await execute();
      throw new Error("killed");
    },
  };
}

/** The nth round trip is stored, and its answer is lost, so it is sent again. */
export function lostAt(nth) {
  let trips = 0;
  const lose = () => Promise.reject(new Error("Network connection lost"));
  return { intercept: (_, execute) => (++trips === nth ? execute().then(lose) : execute()) };
}

/** Runs `other` just before the first batch that has this text in a statement. */
export function justBefore(text, other) {
  const race = { ran: false };
  race.intercept = async (_, execute, statements) => {
    if (!race.ran && statements.some(({ sql }) => sql.includes(text))) {
      race.ran = true;
      await other();
    }
    return execute();
  };
  return race;
}
