import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Refusal } from "../../../src/core/refusal.ts";
import { MAX_BLOCK_BYTES, mergeBlocks, packBlocks, unpackBlock } from "../../../src/store/evidence/blocks/block.ts";
import { SAMPLES } from "../../../src/store/evidence/blocks/sample-format.ts";
import { SECONDS } from "../../../src/store/evidence/blocks/seconds-format.ts";

const DAY = 20_000;
const MIDNIGHT = DAY * 86_400_000;

const sample = fc.record(
  {
    time: fc.oneof(fc.nat(5), fc.nat(86_399_999)).map((offset) => MIDNIGHT + offset),
    state: fc.constantFrom("UNKNOWN", "AVAILABLE", "UNAVAILABLE"),
    holdMs: fc.constantFrom(0, 1, 60_000, 1e12, Infinity),
    test: fc.constantFrom(null, '{"a":1}', '{"é":2}'),
  },
  { noNullPrototype: true },
);

const run = fc.record(
  {
    time: fc.oneof(fc.nat(30), fc.nat(86_380)).map((second) => MIDNIGHT + 1000 * second),
    seconds: fc.integer({ min: 1, max: 20 }),
    bitErrors: fc.constantFrom(0, 1, 64, 9000),
    bitRate: fc.constantFrom(64_000, 128_000),
  },
  { noNullPrototype: true },
);

describe.each([
  ["samples", SAMPLES, sample],
  ["seconds", SECONDS, run],
])("blocks of %s", (_, format, item) => {
  const items = fc.array(item, { minLength: 1, maxLength: 30 });
  const pack = (list) => packBlocks(format, DAY, format.merge(list))[0].data;

  it("give back what was packed", () => {
    fc.assert(
      fc.property(items, (list) => void expect(unpackBlock(format, DAY, pack(list))).toEqual(format.merge(list))),
    );
  });

  it("merge to the same bytes in any order and grouping, and with repeats", () => {
    const merge = (...blocks) => pack(mergeBlocks(format, DAY, blocks));
    fc.assert(
      fc.property(items.map(pack), items.map(pack), items.map(pack), (a, b, c) => {
        expect(merge(a, b)).toEqual(merge(b, a));
        expect(merge(merge(a, b), c)).toEqual(merge(a, merge(b, c)));
        expect(merge(a, a)).toEqual(a);
      }),
    );
  });

  it("are refused when cut short", () => {
    fc.assert(
      fc.property(items.map(pack), fc.nat(), (data, cut) => {
        expect(() => unpackBlock(format, DAY, data.slice(0, cut % data.length))).toThrow(/damaged/);
      }),
    );
  });

  it("decode within their day or are refused, whatever their bytes", () => {
    const mutated = fc
      .tuple(items.map(pack), fc.nat(), fc.nat(255))
      .map(([data, at, byte]) => data.with(at % data.length, byte));
    const outcome = (data) => {
      try {
        const times = unpackBlock(format, DAY, data).flatMap((each) => [each.time, format.lastTime(each)]);
        return times.every((time, i) => time >= (times[i - 1] ?? MIDNIGHT) && time < MIDNIGHT + 86_400_000);
      } catch (error) {
        return error instanceof Refusal;
      }
    };
    fc.assert(
      fc.property(
        fc.oneof(
          mutated,
          fc.uint8Array().map((bytes) => Uint8Array.of(1, ...bytes)),
        ),
        outcome,
      ),
      { numRuns: 3000 },
    );
  });
});

it("reads the documented layout of version 1", () => {
  // Version, count, then a gap of 40 ms × 4; one 8 ms shorter × 4 + 2, with flags: UNAVAILABLE + hold; until the next.
  expect(unpackBlock(SAMPLES, DAY, Uint8Array.of(1, 2, 0xa0, 0x01, 35, 6, 1))).toEqual([
    { time: MIDNIGHT + 40, state: "AVAILABLE", holdMs: 0, test: null },
    { time: MIDNIGHT + 72, state: "UNAVAILABLE", holdMs: Infinity, test: null },
  ]);
});

it("reads the documented layout of seconds", () => {
  // Version, count, then 3 s × 4 + gap and rate follow, 5 s, 100 bit/s, no error; 1 s × 4, 7 errors.
  expect(unpackBlock(SECONDS, DAY, Uint8Array.of(1, 2, 15, 5, 100, 0, 4, 7))).toEqual([
    { time: MIDNIGHT + 5000, seconds: 3, bitErrors: 0, bitRate: 100 },
    { time: MIDNIGHT + 8000, seconds: 1, bitErrors: 7, bitRate: 100 },
  ]);
});

it("splits a day that is too full for one block", () => {
  const many = Array.from({ length: 5000 }, (_, i) => ({
    time: MIDNIGHT + i,
    state: "AVAILABLE",
    holdMs: 0,
    test: "x".repeat(200),
  }));
  const blocks = packBlocks(SAMPLES, DAY, many).map((block) => block.data);
  expect(Math.max(...blocks.map((data) => data.length))).toBeLessThanOrEqual(MAX_BLOCK_BYTES);
  expect(mergeBlocks(SAMPLES, DAY, blocks)).toEqual(many);
});

it("keeps a day of a probe's like tests in under five bytes a sample", () => {
  const test = JSON.stringify({ profile: "SETUPS_ONLY", setups: Array(8).fill("SUCCESS") });
  const samples = Array.from({ length: 1440 }, (_, i) => ({
    time: MIDNIGHT + 60_000 * i + ((i * 7919) % 900),
    state: "AVAILABLE",
    holdMs: 120_000,
    test,
  }));
  const [{ data }] = packBlocks(SAMPLES, DAY, samples);
  expect(unpackBlock(SAMPLES, DAY, data)).toEqual(samples);
  expect(data.length / 1440).toBeLessThan(5);
});
