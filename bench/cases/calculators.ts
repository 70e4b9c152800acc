import assert from "node:assert/strict";
import { seeded } from "../data.ts";
import { ms, outcome, printRow, race, times } from "../measure.ts";
import { startNineline } from "../servers.ts";

const SPRT_TABLE = `{ sprtTable { z error minFailuresToDecide minSuccessesToDecide
  whenAvailable { expectedAttempts } whenUnavailable { expectedAttempts } } }`;
const CONCATENATION = `{ concatenate(portions: [{ type: X137_NATIONAL_A }, { type: X137_INTERNATIONAL_A }, { type: X137_NATIONAL_A }]) {
  total { availabilityPercent mtbsoHours mttsrHours } } }`;
const TOPOLOGY = `query($portions: [PortionSpecInput!]!, $structure: StructureInput!) {
  topology(portions: $portions, structure: $structure) { total { availabilityPercent mtbsoHours } portions { birnbaumImportance } } }`;

type Total = { total: { availabilityPercent: number } };
const range = (length: number) => Array.from({ length }, (_, index) => index);

/** Two paths of 20 hops. Each hop is a duct that both share, and 4 or 5 portions of the path's own. */
function sharedDucts() {
  const path = (name: string, own: number) => ({
    series: range(20).flatMap((hop) =>
      [`duct${hop}`, ...range(own).map((i) => `${name}${hop}.${i}`)].map((portion) => ({ portion })),
    ),
  });
  const paths = [path("a", 4), path("b", 5)];
  const names = new Set(paths.flatMap(({ series }) => series.map((each) => each.portion)));
  const portions = [...names].map((name) => ({ name, availabilityPercent: 99.9, mtbsoHours: 1000 }));
  const percent = 100 * 0.999 ** 20 * (1 - (1 - 0.999 ** 80) * (1 - 0.999 ** 100));
  return { variables: { portions, structure: { parallel: paths } }, percent };
}

/** Twenty protected hops, whose paths each run through two of the 20 ducts, drawn at random. */
function tangledDucts() {
  const random = seeded(355);
  const path = (name: string, own: number) => ({
    series: [...range(2).map(() => `duct${Math.floor(20 * random())}`), ...range(own).map((i) => `${name}.${i}`)].map(
      (portion) => ({ portion }),
    ),
  });
  return { series: range(20).map((hop) => ({ parallel: [path(`a${hop}`, 4), path(`b${hop}`, 5)] })) };
}

export async function calculators(): Promise<void> {
  const { calculate, stop } = await startNineline();
  const [trivial, table, series] = await race(
    2000,
    [() => calculate("{ __typename }"), () => calculate<unknown[]>(SPRT_TABLE), () => calculate<Total>(CONCATENATION)],
    ([, rows, { total }]) => {
      assert.ok(rows.length > 0);
      assert.ok(Math.abs(total.availabilityPercent - 100 * 0.995 ** 3) < 1e-9);
    },
  );
  const { variables, percent } = sharedDucts();
  const [topology] = await race(10, [() => calculate<Total>(TOPOLOGY, variables)], ([{ total }]) =>
    assert.ok(Math.abs(total.availabilityPercent - percent) < 1e-9),
  );
  const structure = tangledDucts();
  const [tangled] = await race(5, [() => calculate<Total>(TOPOLOGY, { ...variables, structure })], ([{ total }]) =>
    // It is at least as good as one unprotected path through all the ducts.
    assert.ok(total.availabilityPercent > 100 * 0.999 ** 100 && total.availabilityPercent < 100),
  );
  await stop();
  for (const [work, time, most] of [
    ["The default SPRT table", table, 5],
    ["A concatenation", series, 1.5],
  ] as const) {
    printRow(
      work,
      ms(time),
      `\`{__typename}\` ${ms(trivial)}`,
      `at most ${most}× the time: ${times(time / trivial)}, ${outcome(time / trivial <= most)}`,
    );
  }
  for (const [work, time] of [
    ["A topology of 200 portions, 20 shared by two paths", topology],
    ["The same with the 20 shared at random among 40 paths", tangled],
  ] as const) {
    printRow(work, ms(time), "", `under 100 ms: ${outcome(time < 100)}`);
  }
}
