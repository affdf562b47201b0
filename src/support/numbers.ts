export const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

export const largest = (values: readonly number[]): number =>
  values.reduce((most, value) => Math.max(most, value), -Infinity);

/** `count` evenly spaced values, both ends included. */
export const evenlySpaced = (from: number, to: number, count: number): number[] =>
  Array.from({ length: count }, (_, k) => (k === count - 1 ? to : from + ((to - from) * k) / (count - 1)));

export const logSpaced = (from: number, to: number, count: number): number[] =>
  evenlySpaced(0, 1, count).map((t) => (t === 1 ? to : Number((from * (to / from) ** t).toPrecision(14))));

/** The item with the least score; the first of equals. */
export function leastBy<T>(items: readonly T[], score: (item: T) => number): T {
  const scores = items.map(score);
  return items[scores.reduce((best, value, k) => (value < scores[best] ? k : best), 0)];
}

/** The smallest integer from 1 at which a monotone condition holds, or Infinity if none up to `limit` does. */
export function smallestInteger(holds: (n: number) => boolean, limit = Number.MAX_SAFE_INTEGER): number {
  let [low, high] = [0, 1];
  for (; !holds(high); high = Math.min(2 * high, limit)) {
    if (high >= limit) return Number.POSITIVE_INFINITY;
    low = high;
  }
  while (high - low > 1) {
    const middle = low + Math.floor((high - low) / 2);
    if (holds(middle)) high = middle;
    else low = middle;
  }
  return high;
}

/** For people: a few significant digits, thousands separated, and an exponent only where it helps. */
export function formatNumber(value: number, digits = 4): string {
  const size = Math.abs(value);
  if (Number.isInteger(value) && size < 1e9) return value.toLocaleString("en-US");
  if (size < 1e-3 || size >= 1e6)
    return Number(value.toPrecision(Math.min(digits, 3)))
      .toExponential()
      .replace("e+", "e");
  return String(Number(value.toPrecision(digits)));
}

export const largestDifference = (a: readonly number[], b: readonly number[]): number =>
  largest(a.map((value, k) => Math.abs(value - b[k])));

/** For complex numbers stored as (re, im) pairs. */
export function allReal(parts: Float64Array): boolean {
  for (let k = 1; k < parts.length; k += 2) if (parts[k] !== 0) return false;
  return true;
}

export const exceeds = (figure: number, error: number): boolean => figure > error * (1 + 1e-9);

/** With as many digits as show on which side of the target it is. */
export function formatAgainst(figure: number, error: number): string {
  const digits = [3, 4, 6, 10].find(
    (each) => exceeds(Number(figure.toPrecision(each)), error) === exceeds(figure, error),
  );
  return digits === 3 && figure >= 1e-3 ? formatNumber(figure, 3) : String(Number(figure.toPrecision(digits)));
}

/** Two figures, with as many digits as it takes to tell them apart. */
export function formatApart(value: number, limit: number, digits = 3): [string, string] {
  if (formatNumber(value, digits) !== formatNumber(limit, digits))
    return [formatNumber(value, digits), formatNumber(limit, digits)];
  let more = digits;
  while (more < 12 && value.toPrecision(more) === limit.toPrecision(more)) more++;
  return [String(Number(value.toPrecision(more))), String(Number(limit.toPrecision(more)))];
}
