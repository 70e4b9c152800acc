// Requests of Prometheus remote write 1.0, written by hand from its specification.

function varint(number) {
  const bytes = [];
  let rest = BigInt.asUintN(64, BigInt(number));
  for (; rest > 127n; rest >>= 7n) bytes.push(Number(rest & 127n) | 128);
  return Buffer.from([...bytes, Number(rest)]);
}

export function field(number, ...parts) {
  const content = Buffer.concat(parts.map((part) => Buffer.from(part)));
  return Buffer.concat([varint(number * 8 + 2), varint(content.length), content]);
}

export const STALE = Buffer.from("020000000000f07f", "hex");

function point([time, value]) {
  const double = value === STALE ? STALE : new Uint8Array(Float64Array.of(value).buffer);
  return field(2, value === 0 ? [] : [0x09, ...double], time === 0 ? [] : [0x10, ...varint(time)]);
}

/** One series of `probe_success`, unless its labels name another metric. Points are [time, value]. */
export function series(labels, points, ...more) {
  const pairs = Object.entries({ __name__: "probe_success", ...labels });
  const written = pairs.map(([name, value]) => field(1, field(1, name), field(2, value)));
  return field(1, ...written, Buffer.concat(points.map(point)), ...more);
}

/** A block of snappy that is one literal. It may state another length than it has. */
export function snappy(plain, stated = plain.length) {
  const tag = Buffer.from([63 << 2, 0, 0, 0, 0]);
  tag.writeUInt32LE(plain.length - 1, 1);
  return Buffer.concat([varint(stated), tag, plain]);
}

export const writeRequest = (allSeries) => snappy(Buffer.concat(allSeries));
