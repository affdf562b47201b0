import { walshTransform } from "../numerics/walsh.js";
import { checkLimit, LIMITS } from "../support/limits.js";
import { eachCounted } from "../support/progress.js";
import { bit, maskOf, popcount32 } from "./bits.js";
import type { FermionOperator, Ladder } from "./fermion.js";
import { PauliCollector, type PauliSum } from "./pauli.js";
import { timesPowerOfI } from "./scalar.js";

/** The terms that touch the same modes and flip the same ones, by the occupations that they act on. */
interface Family {
  readonly modes: readonly number[];
  readonly flips: number;
  readonly re: number[];
  readonly im: number[];
  size: number;
}

/** c†ⱼ → Z₀…Zⱼ₋₁ (Xⱼ − iYⱼ)/2, so that |1⟩ is an occupied mode. */
export function jordanWigner({ modes: qubits, terms }: FermionOperator): PauliSum {
  const families = new Map<string, Family>();
  for (const { ladders, coefficient } of eachCounted("mapping to qubits", terms)) {
    const modes = [...new Set(ladders.map(({ mode }) => mode))].sort((a, b) => a - b);
    checkLimit("modes in one fermion term", modes.length, LIMITS.modesInTerm);
    const action = actionOf(ladders, modes);
    if (!action) continue;
    const key = `${modes} ${action.flips}`;
    const zeros = () => new Array<number>(2 ** modes.length).fill(0);
    const family = families.get(key) ?? { modes, flips: action.flips, re: zeros(), im: zeros(), size: 0 };
    families.set(key, family);
    family.re[action.input] += action.sign * coefficient.re;
    family.im[action.input] += action.sign * coefficient.im;
    family.size += Math.abs(coefficient.re) + Math.abs(coefficient.im);
  }
  const collector = new PauliCollector();
  for (const family of eachCounted("Pauli strings", [...families.values()])) expand(family, collector);
  return collector.finish(qubits);
}

/** The one pattern of `modes` that the product does not annihilate, what it flips, and its sign there. */
function actionOf(ladders: readonly Ladder[], modes: readonly number[]) {
  let input = 0;
  for (const { mode, creates } of ladders) {
    const place = 1 << modes.indexOf(mode);
    input = creates ? input & ~place : input | place;
  }
  let state = input;
  let swaps = 0;
  for (let k = ladders.length - 1; k >= 0; k--) {
    const place = 1 << modes.indexOf(ladders[k].mode);
    if (((state & place) !== 0) === ladders[k].creates) return undefined;
    swaps += popcount32(state & (place - 1));
    state ^= place;
  }
  return { input, flips: input ^ state, sign: swaps % 2 ? -1 : 1 };
}

function expand({ modes, flips, re, im, size }: Family, collector: PauliCollector): void {
  const flipped = modes.filter((_, k) => (flips >> k) & 1);
  const x = maskOf(flipped);
  const strings = [flipped.reduce((mask, mode) => mask ^ (bit(mode) - 1n), 0n) & ~maskOf(modes)];
  for (const mode of modes) for (const z of strings.slice()) strings.push(z | bit(mode));
  walshTransform(re);
  walshTransform(im);
  const share = 1 / strings.length;
  strings.forEach((z, pattern) => {
    if (re[pattern] === 0 && im[pattern] === 0) return;
    // XZ = −iY on each qubit that has both.
    const [a, b] = timesPowerOfI(re[pattern] * share, im[pattern] * share, -popcount32(pattern & flips));
    collector.add(x, z, a, b, size * share);
  });
}
