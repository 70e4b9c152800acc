// `npm run bench [-- CASE…]` prints the tables of docs/performance.md. It needs prometheus, promtool and victoria-metrics.

import { availableParallelism, cpus } from "node:os";
import { calculators } from "./cases/calculators.ts";
import { fleet } from "./cases/fleet.ts";
import { growth } from "./cases/growth.ts";
import { memory } from "./cases/memory.ts";
import { notifiers } from "./cases/notifiers.ts";
import { monthPages, yearPage } from "./cases/pages.ts";
import { poller } from "./cases/poller.ts";
import { probe } from "./cases/probe.ts";
import { shards } from "./cases/shards.ts";
import { singleSamples } from "./cases/single-samples.ts";
import { year } from "./cases/year.ts";
import { printHeader } from "./measure.ts";

const CASES = new Map(
  Object.entries({
    poller,
    notifiers,
    singleSamples,
    year,
    monthPages,
    yearPage,
    fleet,
    calculators,
    growth,
    shards,
    memory,
    probe,
  }),
);

const wanted = process.argv.length > 2 ? process.argv.slice(2) : [...CASES.keys()];
const unknown = wanted.find((name) => !CASES.has(name));
if (unknown) throw new Error(`There is no case ${unknown}. There are: ${[...CASES.keys()].join(", ")}.`);

console.log(`${availableParallelism()} cores of ${cpus()[0]?.model}, Node ${process.versions.node}`);
printHeader("Work", "Nineline", "Compared with", "Target");
for (const name of wanted) await CASES.get(name)?.();
process.exit(0);
