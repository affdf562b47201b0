import { particleNumber } from "../operators/charge.js";
import { fermionOperator } from "../operators/fermion.js";
import { checkLimit, LIMITS } from "../support/limits.js";
import type { Model } from "./model.js";

const HBAR_OMEGA = 7;
const CONTACT = -5.68658111;

/** One particle in `basis` oscillator states, a qubit each (Dumitrescu et al., PRL 120, 210501). */
export function deuteron({ basis }: { basis: number }): Model {
  checkLimit("qubits", basis, LIMITS.qubits);
  const terms: [string, number][] = [["0^ 0", CONTACT]];
  for (let n = 0; n < basis; n++) {
    terms.push([`${n}^ ${n}`, (HBAR_OMEGA / 2) * (2 * n + 1.5)]);
    const coupling = -(HBAR_OMEGA / 2) * Math.sqrt((n + 1) * (n + 1.5));
    if (n + 1 < basis) terms.push([`${n}^ ${n + 1}`, coupling], [`${n + 1}^ ${n}`, coupling]);
  }
  return {
    hamiltonian: fermionOperator(terms, basis),
    constraints: [particleNumber("particles", basis, 1)],
    energyUnit: "MeV",
  };
}
