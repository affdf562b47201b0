// The spectra of two bodies in a box.

import type { Lines } from "../../numerics/tridiagonal.js";
import { sum } from "../../support/numbers.js";
import { findBoundLevels } from "./bound-levels.js";
import type { Box, Collision, SourceSpectrum, Wave } from "./collision.js";
import { Elements } from "./elements.js";
import { edgesFor, ORDER } from "./mesh.js";
import { matrixOf, type TwoBody } from "./radial-matrix.js";

/** The waves' lines, with weights that add up to their strengths. */
function linesOn(system: TwoBody, elements: Elements, waves: readonly Wave[], free = false): Lines[] {
  const size = system.channels.length;
  const { nodes, weights } = elements;
  const vectors = waves.map((wave) =>
    Float64Array.from({ length: nodes.length * size }, (_, k) => {
      const node = Math.floor(k / size);
      return Math.sqrt(weights[node]) * wave(k % size, nodes[node]);
    }),
  );
  const { values, rows } = matrixOf(system, elements, free).spectrum(vectors);
  return rows.map((row) => ({ energy: values, weight: row.map((overlap) => overlap ** 2) }));
}

/** Without the potential, each channel is a problem of its own. */
function freeLinesOn(system: TwoBody, elements: Elements, waves: readonly Wave[]): Lines[] {
  const parts = system.channels.map((channel, a) => {
    const inChannel = waves.map(
      (wave): Wave =>
        (_, r) =>
          wave(a, r),
    );
    return linesOn({ ...system, channels: [channel] }, elements, inChannel, true);
  });
  return waves.map((_, k) => ({
    energy: parts.flatMap((part) => part[k].energy),
    weight: parts.flatMap((part) => part[k].weight),
  }));
}

function spectrumOf({ energy, weight }: Lines): SourceSpectrum {
  const strength = sum(weight);
  return { strength, lines: { energy, weight: weight.map((each) => each / strength) } };
}

const elementsFor = (system: TwoBody, box: Box): Elements => new Elements(edgesFor(system, box), ORDER);

/** Every level of a small box, with its wave function. */
export function levelsIn(system: TwoBody, box: Box): { energy: number; wave(): Wave }[] {
  const elements = elementsFor(system, box);
  const matrix = matrixOf(system, elements);
  const size = system.channels.length;
  const units = Array.from({ length: matrix.size }, (_, k) => new Float64Array(matrix.size).fill(1, k, k + 1));
  const { values, rows } = matrix.spectrum(units);
  return values.map((energy, level) => ({
    energy,
    wave() {
      const parts = system.channels.map((_, a) =>
        elements.functionOf(elements.nodes.map((_, node) => rows[node * size + a][level])),
      );
      return (channel, r) => parts[channel](r);
    },
  }));
}

export function twoBodyCollision(system: TwoBody): Collision {
  return {
    kinetic: system.kinetic,
    channels: system.channels,
    coulomb: system.coulomb,
    twoBody: system,
    reach: system.potential.reach,
    boundLevels: () => findBoundLevels(system),
    spectra(box, waves) {
      const elements = elementsFor(system, box);
      return {
        states: elements.nodes.length * system.channels.length,
        full: linesOn(system, elements, waves).map(spectrumOf),
        free: () => freeLinesOn(system, elements, waves).map(spectrumOf),
      };
    },
  };
}
