import Fraction from "fraction.js";

export type { Fraction };

export const ZERO = new Fraction(0);
export const ONE = new Fraction(1);

/** The decimal that was typed, not the binary number nearest to it: exact(0.1) is 1/10. */
export function exact(value: number): Fraction {
  if (Number.isSafeInteger(value)) return new Fraction(BigInt(value), 1n);
  const [mantissa = "", exponent] = value.toExponential().split("e");
  const [whole, decimals = ""] = mantissa.split(".");
  const digits = BigInt(whole + decimals);
  const power = Number(exponent) - decimals.length;
  return power >= 0 ? new Fraction(digits * 10n ** BigInt(power), 1n) : new Fraction(digits, 10n ** BigInt(-power));
}

export function exactSum(values: readonly number[]): Fraction {
  return values.reduce((total, value) => total.add(exact(value)), ZERO);
}

const SAFE = BigInt(Number.MAX_SAFE_INTEGER);
const KEPT_DIGITS = 25;

/** Fraction's own valueOf gives NaN once both of its parts overflow. */
export function toNumber({ s, n, d }: Pick<Fraction, "s" | "n" | "d">): number {
  if (n <= SAFE && d <= SAFE) return Number(s * n) / Number(d);
  const shift = Math.max(0, KEPT_DIGITS + d.toString().length - n.toString().length);
  return Number(`${(s * n * 10n ** BigInt(shift)) / d}e-${shift}`);
}

/** 1 − value, keeping the digits that subtraction in floating point loses. */
export function complement(value: number): number {
  return toNumber(ONE.sub(exact(value)));
}
