import fc from "fast-check";

/** Runs of like seconds, with lengths and counts on both sides of each threshold. */
export const bitErrorSeries = fc
  .array(
    fc
      .tuple(fc.constantFrom([0, 0, 0, 1, 63], [64, 65, 9000]), fc.constantFrom(1, 2, 9, 10, 11, 25))
      .chain(([counts, length]) => fc.array(fc.constantFrom(...counts), { minLength: length, maxLength: length })),
    { maxLength: 12 },
  )
  .map((runs) => runs.flat());

export function structureOver(names, depth = 3) {
  const portion = fc.constantFrom(...names).map((name) => ({ portion: name }));
  if (depth === 0) return portion;
  const members = fc.array(structureOver(names, depth - 1), { minLength: 1, maxLength: 4 });
  return fc.oneof(
    portion,
    members.map((series) => ({ series })),
    members.map((parallel) => ({ parallel })),
    fc.tuple(members, fc.nat()).map(([of, k]) => ({ atLeast: { count: 1 + (k % of.length), of } })),
  );
}
