import { Fourier } from "../../numerics/fft.js";
import { dot } from "../../numerics/vectors.js";
import { TURN, wrapped } from "./signal.js";

/** Where one more line would fit the residual, the best first, with its weight in standard deviations. */
export function peaksOf(residual: Float64Array, precision: Float64Array): { angle: number; score: number }[] {
  const size = 2 ** Math.ceil(Math.log2(4 * residual.length));
  const [real, imaginary, re] = [new Float64Array(size), new Float64Array(size), new Float64Array(size)];
  residual.forEach((value, row) => {
    (row % 2 ? imaginary : real)[row >> 1] = value * precision[row];
  });
  const fourier = new Fourier(size);
  // With the parts exchanged, the transform is Σ xₙ exp(+2πi nk/size).
  fourier.forward(imaginary, real);
  fourier.frequencies.forEach((frequency, place) => {
    re[(frequency + size) % size] = real[place];
  });
  const norm = Math.sqrt(dot(precision, precision) / 2);
  return [...re.keys()]
    .filter((k) => re[k] > 0 && re[k] >= re[(k + 1) % size] && re[k] > re[(k + size - 1) % size])
    .map((k) => ({ angle: wrapped((TURN * k) / size), score: re[k] / norm }))
    .sort((a, b) => b.score - a.score);
}
