import { costFactorisedStep } from "../../circuits/fault-tolerant/factorised-walk.js";
import { factorise, shiftFactors, truncateFactors } from "../../models/factorise.js";
import { type BlockEncoding, joinIntervals, type Setup } from "../evolution.js";

/** Factorising more takes minutes. */
const MOST_ORBITALS = 40;

/** A molecule with real, restricted integrals, whose sources have known numbers of electrons. */
export function encodeFactors({
  system: { structure, qubits },
  hardware,
  particles,
}: Setup): BlockEncoding | undefined {
  if (structure.kind !== "integrals" || structure.space.active.length + structure.space.frozen.length > MOST_ORBITALS)
    return undefined;
  const electrons = particles();
  const factors = electrons && factorise(structure);
  if (!electrons || !factors || qubits !== 2 * structure.space.active.length) return undefined;
  const shifted = electrons.map((count) => shiftFactors(factors, count));
  return {
    name: "double-factorised",
    ...joinIntervals(shifted),
    costs(norm, allowed) {
      const { error, ...kept } = truncateFactors(shifted[0], allowed / 2);
      // Both alias tables are off by a unit at most, and a basis vector by half a unit in each angle. T₂ has a slope of 4.
      const spreads = [5 * norm, 8 * norm * Math.PI * Math.sqrt(qubits / 2)];
      const [keepBits, angleBits] = spreads.map((spread) => Math.max(2, Math.ceil(Math.log2((4 * spread) / allowed))));
      return {
        ...costFactorisedStep(
          { ...kept, spinOrbitals: qubits, keepBits, angleBits },
          hardware.faultTolerance.spareQubits,
        ),
        weightError: error + spreads[0] / 2 ** keepBits + spreads[1] / 2 ** angleBits,
        qubits: qubits + 1,
      };
    },
  };
}
