// Which of a device's qubits a circuit runs on, and their noise.

import type { Gates, HadamardTests } from "../circuits/gates.js";
import { embeddingsOf, interactionsOf, placeQubits } from "../circuits/placement.js";
import { type Couplings, distancesIn, routeTests } from "../circuits/routing.js";
import { InputError } from "../support/errors.js";
import { leastBy, sum } from "../support/numbers.js";
import type { Warn } from "../warnings/warning.js";
import type { Coupler, Device, QubitFigures } from "./device.js";
import { type GateNoise, type NoiseModel, pauliProbabilities } from "./model.js";

export interface Layout {
  /** The device's qubit for each of the circuit's. */
  readonly physical: readonly number[];
  readonly couplings: Couplings;
  readonly model: NoiseModel;
}

const figuresOf = ({ qubits }: Device, index: number) => qubits.get(index) as QubitFigures;
const neighboursOf = ({ couplers }: Device, index: number): ReadonlyMap<number, Coupler> =>
  couplers.get(index) ?? new Map();

const couplingsOf = (device: Device, chosen: readonly number[]): Couplings =>
  chosen.map((index) => [...chosen.keys()].filter((k) => neighboursOf(device, index).has(chosen[k])));

/** A rough error for each gate from using this coupler and the qubit at its end. Readout is shared by about a hundred gates. */
function burden(device: Device, index: number, { error, duration }: Coupler): number {
  const qubit = figuresOf(device, index);
  return error + qubit.error + duration / Math.min(qubit.t1, qubit.t2) + (qubit.zeroToOne + qubit.oneToZero) / 200;
}

/** Every pair is coupled and all figures are alike, as in IonQ's calibrations, so no placement beats another. */
function isFeatureless({ qubits, couplers }: Device): boolean {
  const alike = (all: readonly object[]) => new Set(all.map((each) => JSON.stringify(each))).size === 1;
  const neighbours = [...couplers.values()];
  return (
    neighbours.every(({ size }) => size === qubits.size - 1) &&
    alike([...qubits.values()]) &&
    alike(neighbours.flatMap((each) => [...each.values()]))
  );
}

/** Grows a set from every qubit along its best couplers, and takes the one with the least error for a gate between any two. */
function bestQubits(device: Device, count: number): number[] {
  const candidates = [...device.qubits.keys()].flatMap((seed) => {
    const chosen = [seed];
    const frontier = () =>
      chosen.flatMap((index) => [...neighboursOf(device, index)].filter(([next]) => !chosen.includes(next)));
    for (let edges = frontier(); chosen.length < count && edges.length > 0; edges = frontier())
      chosen.push(leastBy(edges, ([next, coupler]) => burden(device, next, coupler))[0]);
    return chosen.length === count ? [chosen] : [];
  });
  if (candidates.length === 0)
    throw new InputError(
      `the circuits need ${count} connected qubits, the ancilla included, and the device has no such set`,
    );
  return leastBy(candidates, (chosen) => {
    const burdens = chosen.flatMap((index) =>
      [...neighboursOf(device, index)]
        .filter(([to]) => chosen.includes(to))
        .map(([to, coupler]) => burden(device, to, coupler)),
    );
    return (sum(burdens) / burdens.length) * sum(distancesIn(couplingsOf(device, chosen)).map(sum));
  });
}

/** Among `allowed`, the placement with the least error that needs no swap for `traffic`, if one is found. */
function withoutSwaps(device: Device, count: number, traffic: Gates, allowed: readonly number[]): number[] | undefined {
  const interactions = interactionsOf(traffic, count);
  const placements = embeddingsOf(interactions, couplingsOf(device, allowed)).map((places) =>
    places.map((place) => allowed[place]),
  );
  // A qubit that the steps leave idle, such as the ancilla, is reached over its best coupler.
  const errorOf = (physical: readonly number[]) =>
    sum(
      physical.map((index, qubit) => {
        const over = (others: readonly number[]) =>
          others.flatMap((other) => {
            const coupler = neighboursOf(device, index).get(other);
            return coupler ? [burden(device, index, coupler)] : [];
          });
        const used = interactions[qubit].map((other) => physical[other]);
        return used.length > 0 ? sum(over(used)) : Math.min(...over(physical));
      }),
    );
  return placements.length > 0 ? leastBy(placements, errorOf) : undefined;
}

/**
 * A reported error includes the relaxation during the gate, which is emulated by itself. So only the rest
 * is depolarizing: with process fidelities, F = (1 − λ)·F_relaxation + λ/d².
 */
function gateNoise({ error, duration }: Coupler, qubits: readonly QubitFigures[]): GateNoise & { belowLimit: boolean } {
  const d = 2 ** qubits.length;
  const relaxation = qubits.reduce(
    (product, { t1, t2 }) => (product * (1 + Math.exp(-duration / t1) + 2 * Math.exp(-duration / t2))) / 4,
    1,
  );
  const depolarizing = (relaxation - (1 - (error * (d + 1)) / d)) / (relaxation - 1 / d ** 2);
  const paulis = pauliProbabilities(qubits.length === 1 ? 1 : 2, Math.max(0, Math.min(1, depolarizing || 0)));
  return { paulis, overRotation: 0, duration, belowLimit: depolarizing < 0 };
}

/** Places `count` qubits so that the `traffic` gates need no swap, or else travel least, among `wanted` or the device's best. */
export function layOut(
  device: Device,
  count: number,
  traffic: Gates,
  wanted: readonly number[] | undefined,
  warn: Warn,
): Layout {
  if (wanted && (new Set(wanted).size !== count || wanted.length !== count))
    throw new InputError(
      `noise.qubits must list ${count} different qubits, the ancilla included, got [${wanted.join(", ")}]`,
    );
  const unusable = wanted?.find((index) => !device.qubits.has(index));
  if (unusable !== undefined) throw new InputError(`noise.qubits: the device has no working qubit ${unusable}`);
  const anywhere = count <= device.qubits.size && isFeatureless(device);
  const chosen = wanted ?? (anywhere ? [...device.qubits.keys()].slice(0, count) : bestQubits(device, count));
  if (!distancesIn(couplingsOf(device, chosen))[0].every(Number.isFinite))
    throw new InputError("noise.qubits are not connected by working couplers");
  const physical =
    (anywhere ? chosen : undefined) ??
    withoutSwaps(device, count, traffic, wanted ?? [...device.qubits.keys()]) ??
    placeQubits(traffic, couplingsOf(device, chosen)).map((place) => chosen[place]);

  const figures = physical.map((index) => figuresOf(device, index));
  const qubits = figures.map((own) => ({
    ...own,
    gate: gateNoise(own, [own]),
    readout: [own.zeroToOne, own.oneToZero] as const,
  }));
  const pairs = physical.map((index, a) =>
    physical.map((other, b) => {
      const coupler = neighboursOf(device, index).get(other);
      return coupler && gateNoise(coupler, [figures[a], figures[b]]);
    }),
  );
  const limited = physical.flatMap((index, a) => [
    ...(qubits[a].gate.belowLimit ? [`qubit ${index}`] : []),
    ...physical
      .filter((other, b) => index < other && (pairs[a][b]?.belowLimit || pairs[b][a]?.belowLimit))
      .map((other) => `coupler ${index}–${other}`),
  ]);
  if (limited.length > 0) warn({ code: "below-coherence-limit", limited });
  const model: NoiseModel = {
    virtualZ: true,
    readoutDuration: Math.max(...figures.map(({ readoutDuration }) => readoutDuration)),
    qubit: (index) => qubits[index],
    pair(control, target) {
      const noise = pairs[control][target];
      if (!noise) throw new Error(`qubits ${physical[control]} and ${physical[target]} are not coupled`);
      return noise;
    },
  };
  return { physical, couplings: couplingsOf(device, physical), model };
}

/** The tests placed on the device's qubits, and routed. */
export function placeOnDevice(
  { device, qubits }: { readonly device: Device; readonly qubits?: readonly number[] },
  plain: HadamardTests,
  warn: Warn,
): Layout & { tests: HadamardTests } {
  const layout = layOut(device, plain.qubits, plain.cycle, qubits, warn);
  return { ...layout, tests: routeTests(plain, layout.couplings) };
}
