import type { Lines } from "./tridiagonal.js";

/** Moments n = 0…N of a source state, with m₀ = 1. */
export interface Moments {
  readonly re: readonly number[];
  readonly im: readonly number[];
}

/** The times n·timeStep of the moments n = 1…N, and how finely each time step is cut. */
export interface Schedule {
  readonly timeStep: number;
  readonly moments: number;
  /** Trotter steps, or qDRIFT samples, in each time step. */
  readonly steps: number;
}

/** Which part of a moment a Hadamard test measures. */
export type Part = "re" | "im";

export const PARTS: readonly Part[] = ["re", "im"];

/** |aₙ − bₙ| */
export const distancesOf = (a: Moments, b: Moments): number[] =>
  a.re.map((re, n) => Math.hypot(re - b.re[n], a.im[n] - b.im[n]));

/** ⟨exp(−iHnδt)⟩ of a discrete spectrum, for n = 0…count. */
export function momentsOfLines({ energy, weight }: Lines, timeStep: number, count: number): Moments {
  const [re, im] = PARTS.map(() => new Array<number>(count + 1).fill(0));
  energy.forEach((level, k) => {
    const [cos, sin] = [Math.cos(level * timeStep), Math.sin(level * timeStep)];
    for (let n = 0, x = weight[k], y = 0; n <= count; n++) {
      re[n] += x;
      im[n] += y;
      const turned = x * cos + y * sin;
      y = y * cos - x * sin;
      x = turned;
    }
  });
  return { re, im };
}

/** Moments from a function that gives each of n = 1…N in turn, times the phase of the constant term. */
export function collectMoments(
  { timeStep, moments }: Schedule,
  constant: number,
  next: (n: number) => readonly number[],
): Moments {
  const re = [1];
  const im = [0];
  for (let n = 1; n <= moments; n++) {
    const [a, b] = next(n);
    const phase = n * timeStep * constant;
    re.push(a * Math.cos(phase) + b * Math.sin(phase));
    im.push(b * Math.cos(phase) - a * Math.sin(phase));
  }
  return { re, im };
}

/** What truncating the states may cost: Σ weights[n] · (the error of moment n) is at most `allowed`. */
export interface Accuracy {
  readonly weights: readonly number[];
  /** Infinite for a rough trial, whose error is then not worked out. */
  readonly allowed: number;
  /** Where there are several series, the error is that of the worst of these sums over them. */
  readonly sums?: readonly (readonly number[])[];
}
