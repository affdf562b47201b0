import { add as plus } from "../../operators/algebra.js";
import { type Constraint, particleNumber } from "../../operators/charge.js";
import { annihilate, create, type FermionOperator, fermionOperator, type Ladder } from "../../operators/fermion.js";
import { InputError } from "../../support/errors.js";
import { defineSystem, type SystemModel } from "../system.js";
import { lawsonTerm } from "./centre-of-mass.js";
import { type Convention, oscillatorEnergy } from "./conventions.js";
import { type Interaction, listModes, type Orbit, type ProtonNeutron, type Stated } from "./interaction.js";
import { couplePairs, type Pair } from "./pairs.js";
import { type Truncation, truncate } from "./truncation.js";

export interface NucleusOptions {
  /** Valence protons. */
  readonly protons: number;
  readonly neutrons: number;
  readonly parity?: 1 | -1;
  /** By default the lowest, 0 or 1. */
  readonly twiceM?: number;
  /** ħω in MeV, for the radial functions of the excitations. It leaves the Hamiltonian as it is. */
  readonly hw?: number;
  /** β in MeV of the term β·A·(H_cm/ħω − 3/2), which is KSHELL's `beta_cm`. */
  readonly lawson?: number;
  readonly truncation?: Truncation;
}

/** A shell-model interaction in one nucleus, with the conventions that its excitations need. */
export interface Nucleus {
  readonly kind: "shell";
  readonly interaction: Interaction;
  readonly orbits: readonly Orbit[];
  /** Core and valence nucleons together. */
  readonly nucleons: ProtonNeutron;
  readonly lawson?: number;
  readonly truncation?: Truncation;
  readonly holes: boolean;
  readonly hw: Convention<number>;
  readonly stated: Stated;
}

/** The interaction in the M-scheme, as it is scaled for this mass. */
function uncouple({ orbits, oneBody, twoBody }: Interaction, mass: number): FermionOperator {
  const modes = listModes(orbits);
  const byOrbit = orbits.map((_, orbit) => modes.filter((mode) => mode.orbit === orbit));
  const terms: [Ladder[], number][] = [];
  for (const { a, b, value } of oneBody)
    byOrbit[a].forEach(({ index }, k) => {
      const other = byOrbit[b][k].index;
      terms.push([[create(index), annihilate(other)], value(mass)]);
      if (a !== b) terms.push([[create(other), annihilate(index)], value(mass)]);
    });
  const coupledPairs = couplePairs(byOrbit);
  for (const {
    orbits: [a, b, c, d],
    j,
    value,
  } of twoBody) {
    const strength = value(mass);
    const add = (made: Pair, taken: Pair) =>
      terms.push([
        [create(made.p), create(made.q), annihilate(taken.q), annihilate(taken.p)],
        strength * made.amplitude * taken.amplitude,
      ]);
    coupledPairs(a, b, j).forEach((bras, m) => {
      for (const bra of bras)
        for (const ket of coupledPairs(c, d, j)[m]) {
          add(bra, ket);
          if (a !== c || b !== d) add(ket, bra);
        }
    });
  }
  return fermionOperator(terms, modes.length);
}

/** The Hamiltonian of one nucleus in the M-scheme, with its sector of fixed Z, N and M. */
export function shellModel(interaction: Interaction, options: NucleusOptions): SystemModel {
  const { orbits, core, stated = {} } = interaction;
  const { protons, neutrons, parity, lawson, truncation, twiceM = (protons + neutrons) % 2 } = options;
  const modes = listModes(orbits);
  const constraints: Constraint[] = [true, false].map((proton) => {
    const [name, count] = proton ? (["protons", protons] as const) : (["neutrons", neutrons] as const);
    const room = modes.filter((mode) => mode.proton === proton).length;
    if (count > room)
      throw new InputError(`${name} is ${count}, but the valence space holds only ${room}; do not count the core`);
    return particleNumber(name, modes.length, count, (mode) => modes[mode].proton === proton);
  });
  constraints.push({ name: "2M", value: twiceM, weights: modes.map((mode) => mode.twiceM) });
  const oddParity = { name: "odd parity", modulus: 2, weights: modes.map(({ l }) => l % 2) } as const;
  if (parity) constraints.push({ ...oddParity, value: parity < 0 ? 1 : 0 });

  const holes = core.some((count) => count < 0);
  if (lawson && holes) throw new InputError("`lawson` is for particles, and this interaction is for holes");
  if (truncation?.hw !== undefined && holes)
    throw new InputError("`truncation.hw` is for particles, and this interaction is for holes");
  if (truncation) constraints.push(...truncate(orbits, [protons, neutrons], truncation));
  const nucleons = [Math.abs(core[0] + protons), Math.abs(core[1] + neutrons)] as const;
  const mass = nucleons[0] + nucleons[1];
  const raising = modes
    .filter((mode) => mode.twiceM < mode.twiceJ)
    .map(
      ({ index, twiceJ: j, twiceM: m }) =>
        [[create(index + 1), annihilate(index)], Math.sqrt((j - m) * (j + m + 2)) / 2] as const,
    );
  const centreOfMass = lawson ? lawsonTerm(orbits, core, lawson) : undefined;
  const hw = oscillatorEnergy(options.hw, stated, mass);
  const structure = { kind: "shell", interaction, orbits, nucleons, lawson, truncation, holes, hw, stated } as const;
  const operator = () => {
    const intrinsic = uncouple(interaction, mass);
    return centreOfMass ? plus(intrinsic, centreOfMass) : intrinsic;
  };
  return {
    system: defineSystem({ qubits: modes.length, structure, fermions: true, real: true, operator }),
    observables: centreOfMass && [{ name: "lawson", operator: centreOfMass }],
    constraints,
    labels: [oddParity],
    protons: constraints[0],
    energyUnit: "MeV",
    angularMomentum: { raising: fermionOperator(raising, modes.length), twiceM },
  };
}
