// A nucleon on a deuteron, in s waves: finite elements in the hyperradius, with the lowest angular states at each
// node. The spectator is at y = ρ cos θ, which is 2/√3 times its distance from the pair.

import { momentsOfLines } from "../../numerics/moments.js";
import { lowLineSolver, type Skyline } from "../../numerics/skyline.js";
import type { Lines } from "../../numerics/tridiagonal.js";
import { dot } from "../../numerics/vectors.js";
import { InputError } from "../../support/errors.js";
import type { Warning } from "../../warnings/warning.js";
import { boundBox, findBoundLevels, MARGINAL_PHASE } from "./bound-levels.js";
import { type Box, type Collision, checkSize } from "./collision.js";
import { Elements, edgesUpTo } from "./elements.js";
import { type AngularStates, angularStatesAt, overlapsOf, type ThreeNucleons } from "./hyperangular.js";
import type { Potential } from "./potential.js";
import { levelsIn, twoBodyCollision } from "./two-body.js";

export const SPINS = ["quartet", "doublet"] as const;

/** M is −½ in the quartet, and [[¼, −¾], [−¾, ¼]] in the doublet. */
const RECOUPLINGS = {
  quartet: [{ eigenvalue: -0.5, pairs: [1] }],
  doublet: [
    { eigenvalue: -0.5, pairs: [Math.SQRT1_2, Math.SQRT1_2] },
    { eigenvalue: 1, pairs: [Math.SQRT1_2, -Math.SQRT1_2] },
  ],
};

const ORDER = 8;
const PHASE = 7.5;
const MOST_STATES = 30_000;
const MOMENT_TOLERANCE = 2e-6;
/** κL from which the wall moves a level by less than a thousandth of its binding energy. */
const SETTLED_DECAY = 4.5;

/** ρ^(−1/2) is taken out of the wave function, which leaves −h d²/dρ² between the nodes' states. */
function faddeevMatrix(system: ThreeNucleons, { length, energy, fineness }: Box, deuteron: number) {
  const { kinetic, forces } = system;
  const wavenumber = Math.sqrt(Math.max(energy - deuteron, -deuteron) / kinetic);
  const widthAt = (rho: number) => Math.min(forces[0].radius + 0.8 * rho, PHASE / wavenumber) / fineness;
  const elements = new Elements(edgesUpTo(length, widthAt), ORDER);
  // Most are needed at a few times the deuteron's size, where nucleons are exchanged. Far out, breakup needs some.
  const exchange = (rho: number) => (rho * Math.sqrt(-deuteron / kinetic)) / 4.5;
  const breakup = Math.sqrt(Math.max(energy, -deuteron) / kinetic);
  const counts = elements.nodes.map((rho) =>
    Math.ceil(fineness ** 2 * (4.5 + 6 * (exchange(rho) * Math.exp(1 - exchange(rho))) ** 3 + 0.08 * breakup * rho)),
  );
  const offsets = [0];
  for (const count of counts) offsets.push(offsets[offsets.length - 1] + count * forces.length);
  checkSize(offsets[counts.length], MOST_STATES);
  const angular = elements.nodes.map((rho, node) => angularStatesAt(system, rho, counts[node], fineness));

  const matrix: Skyline = angular.flatMap(({ energies }, node) => {
    const first = offsets[Math.max(0, ORDER * Math.floor(node / ORDER) - 1)];
    return energies.map((level, k) => new Float64Array(offsets[node] + k - first + 1).fill(level, -1));
  });
  const add = (row: number, column: number, value: number) => {
    matrix[row][matrix[row].length - 1 - row + column] += kinetic * value;
  };
  elements.forEachKinetic((row, column, value) => {
    if (row === column) for (let k = offsets[row]; k < offsets[row + 1]; k++) add(k, k, value);
    else
      overlapsOf(angular[row], angular[column]).forEach((overlaps, i) => {
        for (const [j, overlap] of overlaps.entries()) add(offsets[row] + i, offsets[column] + j, value * overlap);
      });
  });
  angular.forEach(({ repulsion = [] }, node) => {
    for (const [i, row] of repulsion.entries())
      for (const [j, value] of row.entries()) add(offsets[node] + i, offsets[node] + j, value / kinetic);
  });
  return { elements, angular, matrix };
}

/** √N times a Faddeev component in the triplet, on the matrix's basis. */
const vectorOf = (
  { nodes, weights }: Elements,
  angular: AngularStates[],
  component: (x: number, y: number) => number,
) =>
  Float64Array.from(
    nodes.flatMap((rho, node) =>
      angular[node].project(
        (theta) => Math.sqrt(weights[node] * rho) * component(rho * Math.sin(theta), rho * Math.cos(theta)),
      ),
    ),
  );

/** Its one channel is the deuteron with the spectator at y, and its threshold the deuteron's energy. A proton has the `charge` e². */
export function nucleonDeuteron(
  spin: (typeof SPINS)[number],
  kinetic: number,
  forces: readonly Potential[],
  charge?: number,
): Collision {
  const system = { kinetic, forces, recouplings: RECOUPLINGS[spin], charge };
  const coulomb = charge ? { strength: (2 * charge) / Math.sqrt(3), radius: 0 } : undefined;
  const pairOf = (potential: Potential) => ({ kinetic, channels: [{ l: 0, threshold: 0 }], potential });
  const [triplet, singlet = []] = forces.map((force) => findBoundLevels(pairOf(force)).levels);
  if (triplet.length === 0) throw new InputError("the triplet force binds no deuteron");
  if (triplet.length + singlet.length > 1)
    throw new InputError(
      `the forces bind ${triplet.length + singlet.length} pair states, and only the deuteron's channel is handled`,
    );
  const [deuteron] = triplet;
  const bound = levelsIn(pairOf(forces[0]), boundBox(pairOf(forces[0])))[0].wave();
  const decay = Math.sqrt(-deuteron / kinetic);
  const channels = [{ l: 0, threshold: deuteron }];
  const free = twoBodyCollision({
    kinetic,
    channels,
    coulomb,
    potential: { ...forces[0], features: [], at: () => new Float64Array(1) },
  });
  return {
    kinetic,
    channels,
    coulomb,
    // The spectator is exchanged with a nucleon of the deuteron, whose tail is met at √3 times its distance.
    reach: (area) =>
      Math.max(
        ...forces.map((force) => force.reach(area)),
        Math.log((kinetic * decay) / area) / (Math.sqrt(3) * decay),
      ),
    boundLevels() {
      const box = { length: 12 / decay, energy: deuteron, fineness: 1.2 };
      const { elements, angular, matrix } = faddeevMatrix(system, box, deuteron);
      const start = vectorOf(elements, angular, (x, y) => bound(0, x) * y * Math.exp(-2 * decay * y));
      // Lanczos without reorthogonalisation finds a level more than once, and on the way shows it without weight.
      const levelsOf = ({ energy, weight }: Lines) =>
        energy
          .filter((level, k) => level < deuteron && weight[k] > 1e-9)
          .filter((level, k, all) => k === 0 || level - all[k - 1] > -1e-4 * deuteron);
      const watch = (lines: Lines) => [...levelsOf(lines), deuteron];
      const lines = lowLineSolver(matrix, -2 * deuteron)(start, watch, -1e-7 * deuteron);
      const energyAt = (phase: number) => kinetic * (phase / box.length) ** 2;
      const [low, high] = [deuteron - energyAt(SETTLED_DECAY), deuteron + energyAt(MARGINAL_PHASE)];
      const doubt: Warning = { code: "three-body-state-at-threshold", within: deuteron - low };
      const isNear = lines.energy.some((level, k) => level > low && level < high && lines.weight[k] > 1e-9);
      return { levels: levelsOf(lines), doubts: isNear ? [doubt] : [] };
    },
    spectra(box, waves, sampling) {
      const { elements, angular, matrix } = faddeevMatrix(system, box, deuteron);
      const linesOf = lowLineSolver(matrix, box.energy - 5 * deuteron);
      const watch = (lines: Lines) => Object.values(momentsOfLines(lines, sampling.timeStep, sampling.moments)).flat();
      return {
        states: matrix.length,
        full: waves.map((wave) => {
          const vector = vectorOf(elements, angular, (x, y) => bound(0, x) * wave(0, y));
          const lines = linesOf(vector, watch, MOMENT_TOLERANCE);
          return { strength: dot(vector, vector), lines };
        }),
        free: () => free.spectra(box, waves, sampling).full,
      };
    },
  };
}
