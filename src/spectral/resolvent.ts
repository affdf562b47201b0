// ⟨1/(z − H)⟩ at z = ω + iΓ from Fourier moments (docs/spectroscopy.md). Its imaginary part is −π times the Lorentzian curve.
import type { Moments } from "../numerics/moments.js";
import { logSpaced, sum } from "../support/numbers.js";
import type { Kernel } from "./kernel.js";
import type { Interval } from "./prior.js";
import type { Tails } from "./tails.js";

/**
 * The trapezoid rule in time gives (δt/2)·cot(δt·x/2) for a line at x = z − E, which is 1/x − δt²x/12 − ….
 * The second term is put back from `mean`, the lines' Σ weight · energy.
 */
export function resolventAt(
  { re, im }: Moments,
  mean: number,
  timeStep: number,
  energy: number,
  width: number,
): [re: number, im: number] {
  const damping = Math.exp(-width * timeStep);
  const [cos, sin] = [damping * Math.cos(timeStep * energy), damping * Math.sin(timeStep * energy)];
  let [a, b] = [0, 0];
  for (let n = re.length - 1; n >= 0; n--) {
    const turned = a * cos - b * sin + (n === 0 ? re[0] / 2 : re[n]);
    b = a * sin + b * cos + im[n];
    a = turned;
  }
  const correction = timeStep ** 2 / 12;
  return [timeStep * b + correction * (energy * re[0] - mean), -timeStep * a + correction * width * re[0]];
}

const LEVELS = 160;

/** The most that the replicas then add to |⟨1/(z − H)⟩|/π at any energy of the window, for a spectrum of unit weight. */
export function resolventReplicaBound({ width }: Kernel, period: number, [from, to]: Interval, tails: Tails): number {
  const half = Math.PI / period;
  const heightAt = (distance: number) => {
    const size = Math.hypot(distance, width);
    const angle = half * size;
    const anywhere = half / Math.tanh(half * width) + 1 / width + (half * angle) / 3;
    // All further terms of the cotangent's series have one sign, so their sum at |x| bounds them.
    const series = angle < 0.1 ? (1.001 * angle ** 3) / 45 : 1 / angle - 1 / Math.tan(angle) - angle / 3;
    return angle < Math.PI ? Math.min(anywhere, half * series) : anywhere;
  };
  const distances = logSpaced(width, Math.max(2 * width, tails.range[1] - from, to - tails.range[0]), LEVELS);
  const heights = distances.map(heightAt);
  const rises = heights
    .slice(1)
    .map((height, k) => (height - heights[k]) * tails.outside(to - distances[k], from + distances[k]));
  return (heights[0] + sum(rises)) / Math.PI;
}
