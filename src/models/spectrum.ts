import { InputError } from "../support/errors.js";
import { math } from "../support/math.js";
import { evenlySpaced, sum } from "../support/numbers.js";
import { encodeVector } from "./matrix.js";
import { matrixSystem, SparseMatrix } from "./sparse-matrix.js";
import type { SystemModel } from "./system.js";

type Line = readonly [energy: number, weight: number];

/** Eqs. 35–38 of Hartse and Roggero. They do not state γ; 1 reproduces their Eq. 39. */
export function presetLines(preset: "A" | "B"): Line[] {
  const [location, skew, scale, rho] = [-0.95, 5, 0.05, 0.002];
  const energies = evenlySpaced(-1, 1, 512);
  const weights = energies.map((energy) => {
    const x = (energy - location) / scale;
    const peak =
      (Math.exp((-x * x) / 2) * (1 + math().erf((skew * x) / Math.SQRT2))) / (scale * Math.sqrt(2 * Math.PI));
    return peak + (preset === "B" && energy >= location ? rho / (energy - location + rho) : 0);
  });
  const total = sum(weights);
  return energies.map((energy, k) => [energy, weights[k] / total]);
}

/** A diagonal Hamiltonian with a source that has exactly these lines. */
export function spectrum({ preset, lines: given }: { preset?: "A" | "B"; lines?: readonly Line[] }): SystemModel {
  const lines = preset ? presetLines(preset) : given;
  if (!lines?.length || (preset && given)) throw new InputError("the spectrum model needs either `preset` or `lines`");
  const negative = lines.find(([, weight]) => !(weight >= 0));
  if (negative) throw new InputError(`the line at ${negative[0]} has weight ${negative[1]}, expected 0 or more`);
  const amplitudes = encodeVector(
    lines.flatMap(([, weight]) => [Math.sqrt(weight), 0]),
    "binary",
  );
  const size = amplitudes.length / 2;
  const matrix = new SparseMatrix(size, size);
  for (let k = 0; k < size; k++) matrix.add(k, k, (lines[k] ?? lines[0])[0], 0);
  return { system: matrixSystem(matrix, "binary"), source: { amplitudes } };
}
