// A matrix's elements, from the channels that hold the real and imaginary parts of their spectral weights.
import { inverse as inverseOf, Matrix } from "ml-matrix";
import { PARTS } from "../../numerics/moments.js";
import type { ChannelRecord, MatrixFunction, Measurement } from "../../results/types.js";

export const findChannel = (channels: readonly ChannelRecord[], row: number, column: number, part: "re" | "im") =>
  channels.find(
    ({ element }) =>
      element?.row === Math.min(row, column) && element.column === Math.max(row, column) && element.part === part,
  );

/** A linear functional of one channel at each point, as (re, im, error). */
export type ChannelValues = readonly (readonly [re: number, im: number, error: number])[];

/** For each point the matrix, with an error that holds for both parts of each element. */
export function assembleMatrices(
  channels: readonly ChannelRecord[],
  size: number,
  points: number,
  evaluate: (channel: ChannelRecord) => ChannelValues | undefined,
): Record<"re" | "im" | "error", number[][][]> {
  const values = new Map(channels.map((channel) => [channel, evaluate(channel)]));
  const indices = [...Array(size).keys()];
  const parts = indices.map((row) =>
    indices.map((column) =>
      PARTS.map((part) => {
        const channel = findChannel(channels, row, column, part);
        return channel && values.get(channel);
      }),
    ),
  );
  const elementAt = (k: number, row: number, column: number) => {
    const [[a, b, first], [c, d, second]] = parts[row][column].map((each) => each?.[k] ?? [0, 0, 0]);
    // The spectral weights are a Hermitian matrix.
    const sign = Math.sign(column - row);
    return [a - sign * d, b + sign * c, first + second];
  };
  const [re, im, error] = [0, 1, 2].map((part) =>
    Array.from({ length: points }, (_, k) =>
      indices.map((row) => indices.map((column) => elementAt(k, row, column)[part])),
    ),
  );
  return { re, im, error };
}

/**
 * Σ = z − h − G⁻¹ at each of the points z. If ‖δG‖ ≤ δ, then ‖δ(G⁻¹)‖ ≤ ‖G⁻¹‖²δ/(1 − ‖G⁻¹‖δ). Frobenius norms bound both.
 */
export function solveDyson(
  green: Pick<MatrixFunction, "re" | "im">,
  h: NonNullable<Measurement["oneBody"]>,
  at: readonly { readonly re: number; readonly im: number; readonly band: number }[],
) {
  const size = h.modes.length;
  const points = at.map((z, k) => {
    const shift = Math.SQRT2 * size * z.band;
    const [re, im] = [green.re[k], green.im[k]];
    const doubled = [
      ...re.map((row, i) => [...row, ...im[i].map((part) => -part)]),
      ...im.map((row, i) => [...row, ...re[i]]),
    ];
    const inverted = inverseOf(new Matrix(doubled), true);
    const norm = inverted.norm("frobenius") / Math.SQRT2;
    return {
      re: h.re.map((row, i) => row.map((part, j) => (i === j ? z.re : 0) - part - inverted.get(i, j))),
      im: h.im.map((row, i) => row.map((part, j) => (i === j ? z.im : 0) - part - inverted.get(size + i, j))),
      band: norm * shift < 1 ? (norm ** 2 * shift) / (1 - norm * shift) : null,
    };
  });
  return { re: points.map(({ re }) => re), im: points.map(({ im }) => im), band: points.map(({ band }) => band) };
}
