// Nucleons on a lattice in first quantization: their block encoding (docs/fault-tolerance.md).

import { InputError } from "../../support/errors.js";
import { allOnes, compare, countBits, increment, load, scaleDown, swapRegisters } from "./arithmetic.js";
import { inSequence } from "./logical.js";
import { type Register, ReversibleCircuit } from "./reversible.js";
import type { StepCosts } from "./walk.js";

export interface NucleonsOnLattice {
  readonly shape: readonly number[];
  readonly nucleons: number;
  /** Each nucleon has 2t on each axis, and hops with −t both ways. */
  readonly t: number;
  /** A nucleon's share of the contact forces, with 0, 1, 2 and 3 others on its site. */
  readonly contact: readonly number[];
}

/** The shortest interval that the block encoding can have, as its centre and half-width λ. */
export function encloseNucleons({ shape, nucleons, t, contact }: NucleonsOnLattice): { centre: number; norm: number } {
  const [least, most] = [Math.min(...contact), Math.max(...contact)];
  return {
    centre: nucleons * (2 * shape.length * t + (least + most) / 2),
    norm: nucleons * (2 * shape.length * Math.abs(t) + (most - least) / 2),
  };
}

export interface NucleonSelect {
  readonly circuit: ReversibleCircuit;
  /** For each nucleon and axis. */
  readonly positions: readonly (readonly Register[])[];
  /** PREPARE is a Hadamard gate on each of these. */
  readonly drawn: Register;
  /** SELECT acts where this is 1. */
  readonly enable: number;
  /** A proven bound on the distance of the encoded Hamiltonian from H. */
  readonly weightError: number;
}

/**
 * SELECT for (H − centre)/norm. One random number picks a nucleon. A second, by where it falls among some thresholds,
 * picks the axis of a hop, or else a sign whose mean is the nucleon's contact energy.
 */
export function selectNucleonTerm(
  system: NucleonsOnLattice,
  { centre, norm }: { centre: number; norm: number },
  bits: number,
): NucleonSelect {
  const { shape, nucleons, t, contact } = system;
  const circuit = new ReversibleCircuit();
  const positions = Array.from({ length: nucleons }, () => shape.map((length) => circuit.allocate(countBits(length))));
  const even = nucleons === 2 ** countBits(nucleons);
  const [who, what, [way], [enable]] = [even ? countBits(nucleons) : bits + countBits(nucleons), bits, 1, 1].map(
    (size) => circuit.allocate(size),
  );
  const weight = norm / nucleons;
  const hopShare = (2 * Math.abs(t)) / weight;
  const hops = shape.length * hopShare;
  const rest = 2 * shape.length * t - centre / nucleons;
  const whole = (share: number) => Math.max(0, Math.min(2 ** bits - 1, Math.round(share * 2 ** bits)));
  const below = (threshold: () => Register) => {
    const [flag] = circuit.allocate(1);
    circuit.around(threshold, (register) => compare(circuit, what, register, flag));
    return flag;
  };
  const constant = (value: number) => () => {
    const register = circuit.allocate(bits);
    load(circuit, register, value);
    return register;
  };
  const [first, ...others] = positions.map((axes) => axes.flat());

  const bringToFront = () => {
    const index = even ? who : scaleDown(circuit, who, nucleons);
    for (let place = index.length - 1; place >= 0; place--)
      for (let low = 0; low < 2 ** place && low + 2 ** place < nucleons; low++)
        swapRegisters(circuit, index[place], positions[low].flat(), positions[low + 2 ** place].flat());
    return shape.map((_, axis) => below(constant(whole((axis + 1) * hopShare))));
  };
  /** Pauli's principle leaves at most three others on a site, so two bits count them. */
  const contactThreshold = () => {
    const count = circuit.allocate(2);
    for (const other of others)
      circuit.around(
        () => {
          for (const [place, qubit] of other.entries()) {
            circuit.flip(qubit, first[place]);
            circuit.flip(qubit);
          }
          return allOnes(circuit, other);
        },
        (together) => increment(circuit, together, count, 4),
      );
    const register = circuit.allocate(bits);
    const [a, b, c, d] = contact.map((energy) => whole((1 + hops + (energy + rest) / weight) / 2));
    const xor = (...values: number[]) => Number(values.reduce((all, value) => all ^ BigInt(value), 0n));
    load(circuit, register, a);
    load(circuit, register, xor(a, b), count[0]);
    load(circuit, register, xor(a, c), count[1]);
    load(circuit, register, xor(a, b, c, d), circuit.and(count[0], count[1]));
    return register;
  };
  const hop = (axis: number, hopsBelow: Register) =>
    circuit.around(
      () => {
        if (axis > 0) circuit.flip(hopsBelow[axis], hopsBelow[axis - 1]);
        return circuit.and(enable, hopsBelow[axis]);
      },
      (chosen) => {
        const step = () =>
          circuit.around(
            () => circuit.and(chosen, way),
            (on) => increment(circuit, on, positions[0][axis], shape[axis]),
          );
        // The way is turned round by the hop, which makes SELECT its own inverse.
        step();
        circuit.flip(way, chosen);
        circuit.backwards(step);
        if (t > 0) circuit.sign(chosen);
      },
    );
  circuit.around(bringToFront, (hopsBelow) => {
    // Every hop lies below every contact threshold, and so takes no sign from it.
    circuit.sign(enable);
    circuit.around(contactThreshold, (register) =>
      circuit.around(
        () => below(() => register),
        (positive) => circuit.sign(positive, enable),
      ),
    );
    for (const axis of shape.keys()) hop(axis, hopsBelow);
  });
  // Each threshold is off by at most a unit, which moves that share from one term to another. The nucleons' shares add a unit.
  const weightError = (norm * (2 * (shape.length + 1) + Number(!even))) / 2 ** bits;
  return { circuit, positions, drawn: [...who, ...what, way], enable, weightError };
}

/** The fewest bits that keep the rounding within `weightError`. */
export function costNucleonWalk(
  system: NucleonsOnLattice,
  interval: { centre: number; norm: number },
  allowed: number,
): StepCosts & { qubits: number } {
  const bits = Math.ceil(Math.log2((interval.norm * (2 * system.shape.length + 3)) / allowed));
  if (bits > 52) throw new InputError("the walk's weights would need more than 52 bits; ask for a larger target.error");
  const { circuit, positions, drawn, weightError } = selectNucleonTerm(system, interval, Math.max(2, bits));
  const parts = { prepare: 0, select: circuit.toffolis, unprepare: 0, reflect: Math.max(0, drawn.length - 2) };
  // With the qubit that measures SELECT.
  const qubits = positions.flat(2).length + 1;
  const ancillas = Math.max(circuit.qubits - qubits, drawn.length + parts.reflect);
  return { qubits, weightError, parts, step: inSequence([[1, { toffolis: parts.select + parts.reflect, ancillas }]]) };
}
