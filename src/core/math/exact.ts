import Fraction from "fraction.js";

export type { Fraction };

export const ZERO = new Fraction(0);
export const ONE = new Fraction(1);

/** The shortest decimal that reads as this Float, as digits × 10^power. */
function decimalOf(value: number): { digits: bigint; power: number } {
  const [mantissa = "", exponent] = value.toExponential().split("e");
  const [whole, decimals = ""] = mantissa.split(".");
  return { digits: BigInt(whole + decimals), power: Number(exponent) - decimals.length };
}

/** The decimal that was typed, not the binary number nearest to it: exact(0.1) is 1/10. */
export function exact(value: number): Fraction {
  if (Number.isSafeInteger(value)) return new Fraction(BigInt(value), 1n);
  const { digits, power } = decimalOf(value);
  return power >= 0 ? new Fraction(digits * 10n ** BigInt(power), 1n) : new Fraction(digits, 10n ** BigInt(-power));
}

/** The sum of the decimals that were typed: 0.1 and 0.2 make 3/10. */
export function exactSum(values: readonly number[]): Fraction {
  return values.reduce((total, value) => total.add(exact(value)), ZERO);
}

const SAFE = BigInt(Number.MAX_SAFE_INTEGER);
const KEPT_DIGITS = 25;

/** A fraction as a Float. Fraction's own valueOf gives NaN once both of its parts overflow. */
export function toNumber({ s, n, d }: Pick<Fraction, "s" | "n" | "d">): number {
  if (n <= SAFE && d <= SAFE) return Number(s * n) / Number(d);
  const shift = Math.max(0, KEPT_DIGITS + d.toString().length - n.toString().length);
  return Number(`${(s * n * 10n ** BigInt(shift)) / d}e-${shift}`);
}

/** a − b − c − … on the decimals that were typed, rounded once: difference(0.3, [0.1, 0.2]) is 0. */
export function difference(from: number, amounts: readonly number[]): number {
  const terms = [from, ...amounts.map((amount) => -amount)].map(decimalOf);
  const least = Math.min(...terms.map((term) => term.power));
  const total = terms.reduce((sum, { digits, power }) => sum + digits * 10n ** BigInt(power - least), 0n);
  return Number(`${total}e${least}`);
}

/** 1 − value, keeping the digits that subtraction in floating point loses. */
export function complement(value: number): number {
  return difference(1, [value]);
}
