/** ln(Σ exp(x)), without leaving the range of a Float. */
export function logSum(...logs: number[]): number {
  const largest = Math.max(...logs);
  if (!Number.isFinite(largest)) return largest;
  const others = logs.toSpliced(logs.indexOf(largest), 1);
  return largest + Math.log1p(others.reduce((total, log) => total + Math.exp(log - largest), 0));
}

/** ln p, given q = 1 − p as well. Near 1, only q holds the digits. */
export function logChance(p: number, q: number): number {
  return p > 0.5 ? Math.log1p(-q) : Math.log(p);
}
