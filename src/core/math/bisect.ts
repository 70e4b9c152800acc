/** The last number in [low, high] for which `holds` is true, given that it is true up to a point and false beyond. */
export function bisect(low: number, high: number, holds: (value: number) => boolean, round = (x: number) => x): number {
  for (let middle = round((low + high) / 2); middle > low && middle < high; middle = round((low + high) / 2)) {
    if (holds(middle)) low = middle;
    else high = middle;
  }
  return low;
}
