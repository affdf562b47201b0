// Which of a device's qubits a circuit runs on, and their noise.

import type { HadamardTests } from "../circuits/gates.js";
import { type Couplings, distancesFrom } from "../circuits/routing/couplings.js";
import { placeAndRoute, type Search, type Segments } from "../circuits/routing/index.js";
import type { Chip } from "../circuits/routing/placement.js";
import { InputError } from "../support/errors.js";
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

/** Among the allowed qubits, which are numbered in their order. A gate's error includes a pulse and the decay on each end. */
function describeChip(device: Device, allowed: readonly number[], measured: readonly number[]): Chip {
  const figures = allowed.map((index) => figuresOf(device, index));
  const errors = allowed.map((index, a) =>
    allowed.map((other, b) => {
      const { error = 1, duration = 0 } = neighboursOf(device, index).get(other) ?? {};
      const onEnd = (own: QubitFigures) => own.error + duration / Math.min(own.t1, own.t2);
      return error + onEnd(figures[a]) + onEnd(figures[b]);
    }),
  );
  return {
    couplings: couplingsOf(device, allowed),
    gateError: (a, b) => errors[a][b],
    readoutError: (qubit, place) =>
      measured.includes(qubit) ? (figures[place].zeroToOne + figures[place].oneToZero) / 2 : 0,
  };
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

/** The noise of a circuit whose qubits are these of the device. */
export function layOut(device: Device, physical: readonly number[], warn: Warn): Layout {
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

function checkWanted(device: Device, count: number, wanted: readonly number[]): void {
  if (new Set(wanted).size !== count || wanted.length !== count)
    throw new InputError(
      `noise.qubits must list ${count} different qubits, the ancilla included, got [${wanted.join(", ")}]`,
    );
  const unusable = wanted.find((index) => !device.qubits.has(index));
  if (unusable !== undefined) throw new InputError(`noise.qubits: the device has no working qubit ${unusable}`);
  if (!distancesFrom(0, couplingsOf(device, wanted)).every(Number.isFinite))
    throw new InputError("noise.qubits are not connected by working couplers");
}

/** The circuits on `qubits` or on the device's best, and routed. Unless told otherwise, all qubits of two-point circuits are read, and else the last. */
export function placeOnDevice<Circuits extends Segments & Pick<HadamardTests, "sites">>(
  { device, qubits: wanted }: { readonly device: Device; readonly qubits?: readonly number[] },
  plain: Circuits,
  warn: Warn,
  {
    measured = plain.sites ? [...Array(plain.qubits).keys()] : [plain.qubits - 1],
    ...search
  }: Search & { readonly measured?: readonly number[] } = {},
): Layout & { tests: Circuits } {
  const count = plain.qubits;
  if (wanted) checkWanted(device, count, wanted);
  const allowed = wanted ?? [...device.qubits.keys()];
  if (count <= allowed.length && isFeatureless(device))
    return { ...layOut(device, allowed.slice(0, count), warn), tests: plain };
  const routed = placeAndRoute(plain, describeChip(device, allowed, measured), search);
  if (!routed)
    throw new InputError(
      `the circuits need ${count} connected qubits, the ancilla included, and the device has no such set`,
    );
  const physical = routed.places.map((place) => allowed[place]);
  return { ...layOut(device, physical, warn), tests: { ...plain, ...routed.segments } };
}
