import assert from "node:assert/strict";
import { DAY, END, iso } from "../data.ts";
import { ms, outcome, printRow, race, timed, times } from "../measure.ts";
import { assertMean } from "../reports.ts";
import type { Nineline } from "../servers.ts";
import { newFolder, startNineline, withHeap } from "../servers.ts";

const MONTH = 31 * DAY;
const [FROM, HEAP_MB] = [END - MONTH, 64];
const OUTAGES_EACH = 8;
const PORTIONS_PER_REQUEST = 5000;

const FLEET = `query($prefix: String) { fleet(from: "${iso(FROM)}", to: "${iso(END)}", keyPrefix: $prefix) {
  portionCount meanAvailabilityPercent percentile95UnavailabilityPercent worst(first: 10) { portion { key } } } }`;

/** Ten thousand portions have the prefix 0/. */
export const keyOf = (index: number) => `${index % 10}/${index}`;
/** Each of the portion's outages lasts so long. */
const outageMs = (index: number) => 1000 * (1 + ((index * 7919) % 3001));

export const downMsOf = (index: number) => OUTAGES_EACH * outageMs(index);

/** Changes of state alone, on three days of the month, to keep the loading short. */
export async function loadNetwork(nineline: Nineline, count: number): Promise<void> {
  for (let first = 0; first < count; first += PORTIONS_PER_REQUEST) {
    const lines = ["portion,time,state"];
    for (let index = first; index < first + PORTIONS_PER_REQUEST; index++) {
      lines.push(`${keyOf(index)},${FROM},up`);
      for (let start = FROM + 9 * DAY + index, nth = 0; nth < OUTAGES_EACH; nth++, start += DAY / 4) {
        lines.push(`${keyOf(index)},${start},down`, `${keyOf(index)},${start + outageMs(index)},up`);
      }
    }
    await nineline.send("samples?hold=until-next", lines.join("\n"));
  }
}

/** The milliseconds that `fleet` takes on every `step`th of the portions. Its answer is checked. */
export async function timeFleet(nineline: Nineline, count: number, step: 1 | 10): Promise<number> {
  const percents = Array.from({ length: count / step }, (_, i) => (100 * downMsOf(i * step)) / MONTH).sort(
    (a, b) => a - b,
  );
  const mean = 100 - percents.reduce((a, b) => a + b) / percents.length;
  return timed(async () => {
    const got = await nineline.query<Record<string, number>>(FLEET, { prefix: step === 1 ? "" : "0/" });
    assert.equal(got.portionCount, percents.length);
    assertMean(got.meanAvailabilityPercent, mean);
    assertMean(got.percentile95UnavailabilityPercent, percents[0.95 * percents.length - 1] as number);
  });
}

export async function fleet(): Promise<void> {
  const data = newFolder();
  const loading = await startNineline({ data });
  await loadNetwork(loading, 100_000);
  await loading.stop();
  const nineline = await withHeap(HEAP_MB, () => startNineline({ data }));
  const cold = await timeFleet(nineline, 100_000, 1);
  const [small, large] = await race(
    3,
    [() => timeFleet(nineline, 100_000, 10), () => timeFleet(nineline, 100_000, 1)],
    () => {},
  );
  await nineline.stop();
  printRow(
    `\`fleet\` for a month on 100,000 portions, in a ${HEAP_MB} MB heap`,
    ms(large),
    `10,000 of them ${ms(small)}; ${ms(cold)} before there are digests`,
    `one request, in step with the count: ${times(large / small)}, ${outcome(large / small < 12)}`,
  );
}
