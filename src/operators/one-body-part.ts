import { PARTS } from "../numerics/moments.js";
import { bit, hasBit, indicesOf, popcount } from "./bits.js";
import { type Hamiltonian, oneNorm } from "./hermitian.js";
import { timesPowerOfI } from "./scalar.js";

/** hᵢⱼ = ⟨cᵢ H cⱼ†⟩ in the vacuum, less its energy, and whether H takes a particle from these modes to others. */
export function extractOneBodyPart(
  { terms }: Hamiltonian,
  modes: readonly number[],
): { modes: readonly number[]; re: number[][]; im: number[][]; couples: boolean } {
  const [re, im] = PARTS.map(() => modes.map(() => modes.map(() => 0)));
  let couples = false;
  modes.forEach((mode, column) => {
    const images = new Map<number, [number, number]>();
    for (const { x, z, weight } of terms) {
      const image = indicesOf(x ^ bit(mode));
      if (image.length !== 1) continue;
      const sign = hasBit(z, mode) ? -1 : 1;
      const [a, b] = timesPowerOfI((sign - Number(x === 0n)) * weight, 0, popcount(x & z));
      const [c, d] = images.get(image[0]) ?? [0, 0];
      images.set(image[0], [a + c, b + d]);
    }
    for (const [image, [a, b]] of images) {
      const row = modes.indexOf(image);
      if (row >= 0) [re[row][column], im[row][column]] = [a, b];
      else couples ||= Math.hypot(a, b) > 1e-12 * oneNorm(terms);
    }
  });
  return { modes, re, im, couples };
}
