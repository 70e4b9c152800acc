import fc from "fast-check";
import { expect, it } from "vitest";
import { parseRfc3339 } from "../../src/core/time/instants.ts";

it("reads what Temporal writes, at any offset", () => {
  const instant = fc.integer({ min: -62_000_000_000_000, max: 250_000_000_000_000 });
  fc.assert(
    fc.property(instant, fc.constantFrom("+00:00", "-09:30", "+14:00"), (time, timeZone) => {
      expect(parseRfc3339(Temporal.Instant.fromEpochMilliseconds(time).toString({ timeZone }))).toBe(time);
    }),
  );
});

it("cuts off digits beyond the millisecond", () => {
  expect(parseRfc3339("1970-01-01T00:00:00.123999999Z")).toBe(123);
  expect(parseRfc3339("1970-01-01T00:00:00.5Z")).toBe(500);
});

it.each([
  "2025-02-29T00:00:00Z",
  "1900-02-29T00:00:00Z",
  "2025-13-01T00:00:00Z",
  "2025-01-01T25:00:00Z",
  "2025-01-01T00:00:00",
  "2025-01-01",
  "2025-01-01T00:00:00+24:00",
])("refuses %s", (text) => {
  expect(parseRfc3339(text)).toBeNull();
});

it("takes just what the grammar of RFC 3339 does, after any one edit", () => {
  const grammar = /^\d{4}-\d\d-\d\d[Tt ]\d\d:\d\d:[0-5]\d(\.\d+)?([Zz]|[+-]\d\d:\d\d)$/;
  const byTemporal = (text) => {
    try {
      return grammar.test(text) ? Temporal.Instant.from(text).epochMilliseconds : null;
    } catch {
      return null;
    }
  };
  for (const whole of ["2025-03-14T10:20:30Z", "2025-03-14 10:20:30.4567-05:30"]) {
    for (let at = 0; at <= whole.length; at++) {
      for (const put of ["", ..."039/:-+.,TtZz x"]) {
        for (const text of [0, 1].map((cut) => whole.slice(0, at) + put + whole.slice(at + cut))) {
          expect(parseRfc3339(text), text).toBe(byTemporal(text));
        }
      }
    }
  }
});
