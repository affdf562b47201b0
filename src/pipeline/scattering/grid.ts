// Moves a probe from finite elements, whose norm defeats Trotter steps, to the coarsest even grid that will do.

import { chooseGridBackend } from "../../backends/choose.js";
import type { GridHamiltonian } from "../../circuits/split-operator.js";
import type { Grid } from "../../evolution/split-operator.js";
import { lowestThreshold } from "../../models/scattering/channels.js";
import type { Wave } from "../../models/scattering/collision.js";
import { effectivePotential, type TwoBody } from "../../models/scattering/radial-matrix.js";
import { dot } from "../../numerics/vectors.js";
import type { Trials } from "../../results/scattering.js";
import { InputError } from "../../support/errors.js";
import { largest } from "../../support/numbers.js";
import { type ProbeDesign, SYSTEMATIC_SHARE, trialFrom } from "./design.js";
import { estimateSystematics } from "./readings.js";

/** Amplitudes times Fourier transforms, in one evolution of all of a probe's sources: some ten seconds. */
export const MOST_GRID_WORK = 1.5e8;
const MOST_GRID_QUBITS = 12;

const countChannelQubits = ({ channels }: TwoBody) => Math.ceil(Math.log2(channels.length));

/** Values by channel and point. The channels that only fill the register are left at zero. */
function sampled(system: TwoBody, length: number, points: number, at: (channel: number, r: number) => number) {
  return Float64Array.from({ length: points << countChannelQubits(system) }, (_, k) => {
    const channel = Math.floor(k / points);
    return channel < system.channels.length ? at(channel, (((k % points) + 0.5) * length) / points) : 0;
  });
}

function sampleHamiltonian(system: TwoBody, length: number, gridQubits: number, free = false): GridHamiltonian {
  const size = system.channels.length;
  const channelQubits = countChannelQubits(system);
  const layers = Array.from({ length: 2 ** channelQubits }, (_, mask) => ({
    mask,
    values: sampled(system, length, 2 ** gridQubits, (a, r) =>
      (a ^ mask) < size ? effectivePotential(system, r, free)[a * size + (a ^ mask)] : 0,
    ),
  }));
  return {
    gridQubits,
    channelQubits,
    // u starts as r^(l + 1), and converges fastest where its mirror image joins it smoothly.
    parity: system.channels.every(({ l }) => l % 2 === 1) ? 1 : -1,
    kineticUnit: system.kinetic * (Math.PI / length) ** 2,
    potential: layers.filter(({ mask, values }) => mask === 0 || values.some((value) => value !== 0)),
  };
}

/** The design on a grid, with its exact moments there. Its finite elements become the other basis. */
export function onGrid(
  system: TwoBody,
  design: ProbeDesign,
  pinnedPoints?: number,
): { design: ProbeDesign; grid: Grid } {
  const { probe } = design.trials.planned;
  const { length } = probe;
  const time = probe.timeStep * probe.moments;
  const pairOn = (qubits: number) =>
    [sampleHamiltonian(system, length, qubits), sampleHamiltonian(system, length, qubits, true)] as const;
  const attempt = (pair: ReturnType<typeof pairOn>) => {
    const [hamiltonian] = pair;
    const points = 2 ** hamiltonian.gridQubits;
    const sampleWave = (wave: Wave) =>
      sampled(system, length, points, (a, r) => Math.sqrt(length / points) * wave(a, r));
    const vectors = design.waves.map(({ wave }) => sampleWave(wave));
    const strengths = vectors.map((vector) => dot(vector, vector));
    const sources = vectors.map((vector, k) => vector.map((value) => value / Math.sqrt(strengths[k])));
    const lines = sources.map((source) => chooseGridBackend().findLines(pair, source, time));
    const [full, free] = [0, 1].map((which) =>
      lines.map((both, k) => ({ strength: strengths[k], lines: both[which] })),
    );
    const planned = trialFrom(probe, design.waves, { states: points * system.channels.length, full, free: () => free });
    const trials: Trials = { ...design.trials, planned };
    return { design: { ...design, trials }, grid: { hamiltonian, sources } };
  };
  const isAffordable = (qubits: number) =>
    qubits <= MOST_GRID_QUBITS &&
    chooseGridBackend().countProducts(pairOn(qubits), time) *
      2 ** (qubits + countChannelQubits(system)) *
      design.waves.length <=
      MOST_GRID_WORK;

  const halfWaves = (length * Math.sqrt((design.top - lowestThreshold(system)) / system.kinetic)) / Math.PI;
  const highest = largest(design.energies) - lowestThreshold(system);
  if (pinnedPoints && pinnedPoints < (1.3 * length * Math.sqrt(highest / system.kinetic)) / Math.PI)
    throw new InputError(
      `scattering.gridPoints: ${pinnedPoints} cannot hold a wave of these energies in a box of ${Math.round(length)}; expected ${2 ** Math.ceil(Math.log2(halfWaves))} or more`,
    );
  // Behind a Coulomb barrier the wavelength is many times the well's size, and the grid must still see the well.
  const wells = system.coulomb && probe.kind === "decay" ? (2 * length) / system.potential.radius : 0;
  let qubits = Math.ceil(Math.log2(pinnedPoints ?? Math.max(halfWaves, wells)));
  if (!isAffordable(qubits))
    throw new InputError(
      `a grid of ${2 ** qubits} points over ${probe.moments} moments is too costly to emulate; use evolution.method: exact`,
    );
  const differs = (trials: Trials, share: number) =>
    design.energies.some((energy) => estimateSystematics(system, trials, energy).basis > share * design.error);
  // One uncharged collision keeps the grid of the releases, for which circuits may have been run.
  const mayStall = system.coulomb !== undefined || design.channel !== undefined;
  for (let coarser: ReturnType<typeof attempt> | undefined; ; ) {
    const found = attempt(pairOn(qubits));
    const { trials } = found.design;
    if (pinnedPoints || !differs(trials, SYSTEMATIC_SHARE)) return found;
    // Where two grids agree, the little that is left is the finite elements' own error, and no finer grid removes it.
    if (coarser && !differs({ ...trials, otherBasis: coarser.design.trials.planned }, SYSTEMATIC_SHARE / 2))
      return coarser;
    if (!isAffordable(++qubits)) return found;
    coarser = mayStall && !differs(trials, 3 * SYSTEMATIC_SHARE) ? found : undefined;
  }
}
