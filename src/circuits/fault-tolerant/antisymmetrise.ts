// Antisymmetrisation by a sorting network that is run backwards (Berry et al., arXiv:1711.10460).

import { compare, countBits, swapRegisters } from "./arithmetic.js";
import { inSequence, type LogicalCosts } from "./logical.js";
import { type Register, ReversibleCircuit } from "./reversible.js";

/** Batcher's odd-even merge sort, as pairs of places. */
function listComparators(count: number): [number, number][] {
  const pairs: [number, number][] = [];
  for (let run = 1; run < count; run *= 2)
    for (let gap = run; gap >= 1; gap /= 2)
      for (let start = gap % run; start + gap < count; start += 2 * gap)
        for (let low = start; low < Math.min(start + gap, count - gap); low++)
          if (Math.floor(low / (2 * run)) === Math.floor((low + gap) / (2 * run))) pairs.push([low, low + gap]);
  return pairs;
}

export interface Antisymmetriser {
  readonly circuit: ReversibleCircuit;
  /** They hold different values in rising order at the start. */
  readonly particles: readonly Register[];
  /** Random numbers, from Hadamard gates. They end sorted, and are measured; a try fails if two are equal. */
  readonly seeds: readonly Register[];
  /** The gates up to that measurement, which do not touch the particles. */
  readonly seedToffolis: number;
}

/** Sorting the seeds records a random permutation. Undoing it on the particles, with its sign, clears the record. */
export function antisymmetrise(count: number, bits: number, seedBits = countBits(count ** 2)): Antisymmetriser {
  const circuit = new ReversibleCircuit();
  const [particles, seeds] = [bits, seedBits].map((size) =>
    Array.from({ length: count }, () => circuit.allocate(size)),
  );
  const pairs = listComparators(count);
  const record = circuit.allocate(pairs.length);
  const sort = (registers: readonly Register[], signed: boolean) => {
    for (const [k, [low, high]] of pairs.entries()) {
      compare(circuit, registers[high], registers[low], record[k]);
      swapRegisters(circuit, record[k], registers[low], registers[high]);
      if (signed) circuit.sign(record[k]);
    }
  };
  sort(seeds, false);
  const seedToffolis = circuit.toffolis;
  circuit.backwards(() => sort(particles, true));
  return { circuit, particles, seeds, seedToffolis };
}

/** For each species in turn. With count² values the seeds differ more often than not, so two tries are counted. */
export const costAntisymmetrisation = (species: readonly number[], bits: number): LogicalCosts =>
  inSequence(
    species.map((count) => {
      const { circuit, seedToffolis } = antisymmetrise(count, bits);
      return [1, { toffolis: circuit.toffolis + seedToffolis, ancillas: circuit.qubits - count * bits }];
    }),
  );
