export const SECOND_MS = 1000;
export const MINUTE_MS = 60_000;
export const HOUR_MS = 3_600_000;
export const DAY_MS = 86_400_000;
/** E.550 Table A.1. */
export const HOURS_PER_YEAR = 8760;

/** The nearest whole number of milliseconds. */
export function toMilliseconds(seconds: number): number {
  return Math.round(seconds * SECOND_MS);
}

/** Moves the decimal point, since multiplying turns 0.9998 into 99.97999999999999. */
export function toPercent(ratio: number): number {
  const [digits, exponent] = ratio.toExponential().split("e");
  return Number(`${digits}e${Number(exponent) + 2}`);
}

/** A quotient that does not exist is null. */
export function ratioOrNull(dividend: number, divisor: number): number | null {
  return divisor === 0 ? null : dividend / divisor;
}

export function finiteOrNull(value: number | null): number | null {
  return value !== null && Number.isFinite(value) ? value : null;
}

export function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}
