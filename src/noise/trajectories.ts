import type { Matrix2 } from "../circuits/gates.js";
import { checkMemory } from "../emulator/basis/space.js";
import type { Random } from "../support/random.js";
import { GateQueue } from "./gate-queue.js";
import type { AncillaState, NoisyJob } from "./job.js";
import { sampleChannel } from "./kraus.js";
import { NoiseMachine } from "./machine.js";
import type { Operation } from "./operations.js";
import { PAULI_MATRICES } from "./transfer.js";

const applyPauli = (vector: GateQueue, index: number, on: readonly number[]) => {
  for (let k = 0; k < on.length; k++)
    if ((index >> (2 * k)) & 3) vector.apply(PAULI_MATRICES[(index >> (2 * k)) & 3], on[k]);
};

/** Draws one history of the operations. */
export function runOperations(vector: GateQueue, operations: readonly Operation[], random: Random): void {
  for (const operation of operations) {
    const on = operation.qubits;
    if (operation.kind === "unitary") {
      if (on.length > 1) vector.applyControlled(operation.matrix, on[0], on[1]);
      else vector.apply(operation.matrix, on[0]);
    } else if (operation.kind === "pauli") applyPauli(vector, pick(operation.probabilities, random()), on);
    else if (operation.kind === "damping")
      vector.apply(dampingStep(vector, on[0], operation.probability, random()), on[0]);
    else if (operation.kind === "kraus") sampleChannel(vector.amplitudes(), operation.channel, on, random);
    else {
      const frame = Math.floor(16 * random());
      applyPauli(vector, frame, on);
      runOperations(vector, operation.operations, random);
      applyPauli(vector, frame, on);
    }
  }
}

/**
 * Returns a function that follows one random history of a pure state. The mean of many is the density matrix's result.
 * `read` gives other means of the final amplitudes than the ancilla's.
 */
export function trajectoryRunner(
  job: NoisyJob,
  machine = new NoiseMachine(),
  read?: (end: Float64Array) => number[],
): (random: Random, progress?: (fraction: number) => void) => AncillaState[] {
  const { qubits, keep } = job;
  const size = 2 ** qubits;
  checkMemory(size, 3, machine.host.memoryBytes);
  const [state, copy] = [0, 1].map(() => new GateQueue(machine, machine.heap.allocate(16 * size), qubits));

  const start = job.start ?? Float64Array.of(1, 0);
  const chances = new Float64Array(size / 2).fill(1);
  if (typeof keep !== "string")
    for (const [qubit, pair] of keep.entries())
      for (let bits = 0; bits < chances.length; bits++) chances[bits] *= pair[(bits >> qubit) & 1];
  return (random, progress) => {
    state.amplitudes().fill(0).set(start);
    runOperations(state, job.opening, random);
    let done = 0;
    return job.cycles.map((cycles, circuit) => {
      for (; done < cycles; done++) runOperations(state, job.cycle, random);
      copy.amplitudes().set(state.amplitudes());
      for (let k = 0; k < cycles && job.unwinding; k++) runOperations(copy, job.unwinding, random);
      runOperations(copy, job.closing, random);
      const end = copy.amplitudes();
      const norm = machine.overlap(end.byteOffset, end.byteOffset, end.length);
      // Unwinding makes each circuit longer than the last.
      progress?.(((circuit + 1) / job.cycles.length) ** (job.unwinding ? 2 : 1));
      const means = read?.(end) ?? ancillaOf(keep === "start" ? projected(end, start) : end, chances);
      return means.map((value) => value / norm);
    });
  };
}

function pick(probabilities: readonly number[], uniform: number): number {
  let rest = uniform;
  for (let index = 0; index < probabilities.length; index++) {
    rest -= probabilities[index];
    if (rest < 0) return index;
  }
  return 0;
}

/** The squared norm, and the part of it with the qubit in 1. */
function weights(state: Float64Array, qubit: number): [number, number] {
  let all = 0;
  let excited = 0;
  for (let k = 0; k < state.length; k++) {
    all += state[k] ** 2;
    excited += ((k >> (qubit + 1)) & 1) * state[k] ** 2;
  }
  return [all, excited];
}

/** The Kraus operator that this history takes. The state is left unnormalised except when a jump has to be weighed. */
function dampingStep(state: GateQueue, qubit: number, probability: number, uniform: number): Matrix2 {
  const [all, excited] = uniform < probability ? weights(state.amplitudes(), qubit) : [1, 0];
  if (uniform * all < probability * excited) return [0, 0, 1 / Math.sqrt(excited), 0, 0, 0, 0, 0];
  return [1 / Math.sqrt(all), 0, 0, 0, 0, 0, Math.sqrt((1 - probability) / all), 0];
}

/** The ancilla's two amplitudes where the system is in `system`. */
function projected(state: Float64Array, system: Float64Array): Float64Array {
  const result = new Float64Array(4);
  for (const branch of [0, 1])
    for (let k = 0; k < system.length; k += 2) {
      const at = (branch * state.length) / 2 + k;
      result[2 * branch] += system[k] * state[at] + system[k + 1] * state[at + 1];
      result[2 * branch + 1] += system[k] * state[at + 1] - system[k + 1] * state[at];
    }
  return result;
}

function ancillaOf(state: Float64Array, chances: Float64Array): number[] {
  const half = state.length / 2;
  let [zero, one, re, im] = [0, 0, 0, 0];
  for (let k = 0; k < half; k += 2) {
    const chance = chances[k / 2];
    zero += chance * (state[k] ** 2 + state[k + 1] ** 2);
    one += chance * (state[half + k] ** 2 + state[half + k + 1] ** 2);
    re += chance * (state[k] * state[half + k] + state[k + 1] * state[half + k + 1]);
    im += chance * (state[k] * state[half + k + 1] - state[k + 1] * state[half + k]);
  }
  return [zero + one, 2 * re, zero - one, 2 * im];
}
