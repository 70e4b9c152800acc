import fc from "fast-check";
import { expect, it } from "vitest";
import { readBody } from "../../src/http/read-body.ts";
import { decodePieces } from "../../src/ingest/containers/text.ts";

function cut(bytes, cuts) {
  const ends = [0, ...cuts.map((at) => at % (bytes.length + 1)).toSorted((a, b) => a - b), bytes.length];
  return ends.slice(1).map((end, index) => bytes.subarray(ends[index], end));
}

const STREAMS = {
  "the runtime's own": (chunks) => {
    const { readable, writable } = new IdentityTransformStream();
    // Writing fails once the reader refuses the rest.
    ReadableStream.from(chunks)
      .pipeTo(writable)
      .catch(() => {});
    return readable;
  },
  "a script's": (chunks) => ReadableStream.from(chunks),
};

it.each(Object.entries(STREAMS))("reads %s stream whole up to the limit, and refuses a byte more", async (_, open) => {
  const length = fc.oneof(fc.integer({ min: 1, max: 20_000 }), fc.constantFrom(2047, 2048, 2049, 4096, 8192));
  await fc.assert(
    fc.asyncProperty(length, fc.array(fc.nat()), async (size, cuts) => {
      const bytes = Uint8Array.from({ length: size }, (_, index) => index % 251);
      const chunks = cut(bytes, cuts).filter((chunk) => chunk.length > 0);
      const headers = cuts.length % 2 ? { "Content-Length": size } : {};
      const posted = () => new Request("http://localhost/", { method: "POST", headers, body: open(chunks) });
      expect(Buffer.concat(await readBody(posted(), size)).toString("hex")).toBe(bytes.toHex());
      await expect(readBody(posted(), size - 1)).rejects.toThrow(`The body is over ${size - 1} bytes`);
    }),
  );
});

it("decodes UTF-8 the same wherever it is cut, and drops only a leading byte order mark", () => {
  const text = fc.string({ unit: fc.constantFrom("a", "a", "a", ",", "\n", "é", "東", "🛰", "\ufeff") });
  fc.assert(
    fc.property(text, fc.array(fc.nat()), (written, cuts) => {
      const chunks = cut(new TextEncoder().encode(written), cuts);
      expect([...decodePieces(chunks, "utf-8", true)].join("")).toBe(written.replace(/^\ufeff/, ""));
    }),
    { numRuns: 2000 },
  );
});

it.each([
  ["is cut inside a character", [[0x61], [0xc3]]],
  ["goes on in ASCII inside a character", [[0x61], [0xc3], [0x61], [0xa9]]],
])("refuses UTF-8 that %s", (_, chunks) => {
  const body = chunks.map((bytes) => Uint8Array.from(bytes));
  expect(() => [...decodePieces(body, "utf-8", true)]).toThrow(TypeError);
});
