// The WriteRequest of Prometheus remote write 1.0. Metadata, exemplars and histograms are passed over.

import { PbfReader } from "pbf";
import { LIMITS } from "../../core/limits.ts";
import { badInput, Refusal } from "../../core/refusal.ts";

export interface Point {
  time: number;
  value: number;
}

/** Its parts are read when asked for, so that damage inside one series spares the others. */
export interface Series {
  labels(): Record<string, string>;
  eachPoint(visit: (point: Point) => void): void;
}

const [VARINT, DOUBLE, BYTES] = [0, 1, 2];
const tag = (field: number, wireType: number) => field * 8 + wireType;
const TAGS = {
  series: tag(1, BYTES),
  label: tag(1, BYTES),
  point: tag(2, BYTES),
  labelName: tag(1, BYTES),
  labelValue: tag(2, BYTES),
  value: tag(1, DOUBLE),
  time: tag(2, VARINT),
};

/** Gives each series of the request to `visit`. */
export function eachSeries(bytes: Uint8Array, visit: (series: Series) => void): void {
  const [outer, inner] = [new PbfReader(bytes), new PbfReader(bytes)];
  readFields(outer, bytes.length, (found) => {
    if (found !== TAGS.series) return;
    const end = endOfMessage(outer);
    const start = outer.pos;
    outer.pos = end;
    const each = (wanted: number, read: () => void) => {
      inner.pos = start;
      readFields(inner, end, (field) => field === wanted && read());
    };
    visit({
      labels() {
        const pairs: [string, string][] = [];
        each(TAGS.label, () => {
          if (pairs.push(readLabel(inner)) <= LIMITS.seriesLabels) return;
          throw badInput([], `The series has more than ${LIMITS.seriesLabels} labels.`);
        });
        return Object.fromEntries(pairs);
      },
      eachPoint: (visitPoint) => each(TAGS.point, () => visitPoint(readPoint(inner))),
    });
  });
}

function readLabel(reader: PbfReader): [string, string] {
  let [name, value] = ["", ""];
  readFields(reader, endOfMessage(reader), (found) => {
    if (found === TAGS.labelName) name = reader.readString();
    if (found === TAGS.labelValue) value = reader.readString();
  });
  return [name, value];
}

/** A value of 0 is left off the wire. So one of another type is refused, lest it count as an outage. */
function readPoint(reader: PbfReader): Point {
  const point = { time: 0, value: 0 };
  readFields(reader, endOfMessage(reader), (found) => {
    if (found === TAGS.value) point.value = reader.readDouble();
    else if (found === TAGS.time) point.time = reader.readVarint(true);
    else if (found < tag(3, VARINT)) throw damaged();
  });
  return point;
}

function endOfMessage(reader: PbfReader): number {
  const end = reader.readVarint() + reader.pos;
  if (end <= reader.length) return end;
  throw damaged();
}

/** Gives each field's tag to `read`, and skips those that it leaves unread. pbf itself reads past a message's end. */
function readFields(reader: PbfReader, end: number, read: (tag: number) => void): void {
  try {
    for (let field = reader.nextField(end); field > 0; field = reader.nextField(end)) read(tag(field, reader.type));
  } catch (error) {
    throw error instanceof Refusal ? error : damaged();
  }
  if (reader.pos !== end) throw damaged();
}

function damaged(): Refusal {
  return badInput([], "This is not the protobuf of remote write 1.0, or it is damaged.");
}
