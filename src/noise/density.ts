// The density matrix as its 4^qubits real Pauli expectations: half the memory of complex entries,
// and gates and channels alike become sparse real matrices.

import { checkMemory } from "../emulator/basis/space.js";
import { sum } from "../support/numbers.js";
import type { Watch } from "../support/resume.js";
import type { Host } from "../support/workspace.js";
import { adjointOf, type Block, fuse, populationTransfer } from "./blocks.js";
import type { AncillaState, NoisyJob } from "./job.js";
import { type NoiseMachine, withMachine } from "./machine.js";
import { compilePasses, FEWEST_QUBITS } from "./passes.js";
import { pauliExpectations } from "./transfer.js";

/** The tensor product of one-qubit Pauli vectors, the first qubit lowest. */
function productOf(factors: readonly (readonly number[])[]): Float64Array {
  const product = new Float64Array(4 ** factors.length).fill(1, 0, 1);
  for (const [qubit, factor] of factors.entries())
    for (let pauli = 3, size = 4 ** qubit; pauli >= 0; pauli--)
      for (let k = 0; k < size; k++) product[pauli * size + k] = factor[pauli] * product[k];
  return product;
}

/** The system's Pauli expectations at the start, and the observable whose mean is the chance that a run is kept. */
function endsOf({ qubits, start: amplitudes, keep }: NoisyJob): [start: Float64Array, kept: Float64Array] {
  const start = amplitudes
    ? pauliExpectations(amplitudes)
    : productOf(Array.from({ length: qubits - 1 }, () => [1, 0, 1, 0]));
  if (keep === "all") return [start, Float64Array.of(1)];
  if (keep === "start") return [start, start.map((value) => value / 2 ** (qubits - 1))];
  return [start, productOf(keep.map(([zero, one]) => [(zero + one) / 2, 0, (zero - one) / 2, 0]))];
}

function isZero(values: Float64Array): boolean {
  for (let k = 0; k < values.length; k++) if (values[k] !== 0) return false;
  return true;
}

const [I, X, Z, Y] = [0, 1, 2, 3];

/** The circuits that are done, and the vectors that the cycles change. */
export interface DensitySoFar {
  readonly results: readonly AncillaState[];
  readonly cycles: number;
  readonly vectors: readonly Float64Array[];
}

/** Exact, in time linear in the longest circuit. */
export const runDensity = (job: NoisyJob, host?: Host, watch: Watch<DensitySoFar> = {}): AncillaState[] =>
  withMachine(host, (machine) => evolve(job, machine, watch));

/**
 * The state goes forward through the cycles, and the observables backward through what follows them, so that no part
 * of a circuit runs twice. Where the ancilla is only a control, its ⟨I⟩ and ⟨Z⟩ follow a 2×2 matrix of their own, and
 * only the half of the state with its X and Y is evolved.
 */
function evolve(job: NoisyJob, machine: NoiseMachine, { progress, resume }: Watch<DensitySoFar>): AncillaState[] {
  // Spare qubits above the ancilla stay out of the way.
  const qubits = Math.max(FEWEST_QUBITS, job.qubits);
  const ancilla = job.qubits - 1;
  const [length, quarter] = [4 ** qubits, 4 ** ancilla];
  const read = job.unwinding ? [I, Z] : [I, X, Z, Y];
  checkMemory(length / 2, 1 + read.length, machine.host.memoryBytes);
  const view = (vector: number) => machine.heap.doubles(vector, length);
  const part = (vector: number, pauli: number) => view(vector).subarray(pauli * quarter, (pauli + 1) * quarter);
  const vectorOf = (system: Float64Array, paulis: readonly number[]) => {
    const vector = machine.heap.allocate(8 * length);
    for (const pauli of paulis) part(vector, pauli).set(system);
    return vector;
  };
  const [opening, cycle, unwinding, closing] = [job.opening, job.cycle, job.unwinding ?? [], job.closing].map(fuse);
  const moved = job.unwinding ? read.length : 0;
  const longest = job.cycles.at(-1) ?? 0;
  const total = opening.length + 2 * closing.length + longest * (cycle.length + moved * unwinding.length);
  let done = 0;

  /** With `halved`, the ancilla's I and Z come out right only beside the system's identity. */
  const compile = (blocks: readonly Block[], direction: "forward" | "backward", halved: boolean) => {
    const ordered = direction === "forward" ? blocks : adjointOf(blocks);
    const passes = compilePasses(machine, ordered, qubits, halved ? ancilla : undefined);
    const own = halved ? populationTransfer(blocks, ancilla) : undefined;
    return (vector: number, hasCoherences = true) => {
      const tick = (share: number) => {
        done += share * blocks.length;
        progress?.(Math.min(1, done / total));
      };
      if (hasCoherences || !halved) passes(vector, tick);
      else tick(blocks === closing ? 0 : 1);
      if (!own) return;
      const values = view(vector);
      if (direction === "backward") values[0] += own[4 * Z + I] * values[Z * quarter];
      values[Z * quarter] *= own[4 * Z + Z];
      if (direction === "forward") values[Z * quarter] += own[4 * Z + I] * values[0];
    };
  };
  const splits = (blocks: readonly Block[]) => job.keep === "all" && !!populationTransfer(blocks, ancilla);

  const [start, kept] = endsOf(job);
  const close = compile(closing, "backward", splits(closing));
  const observables = read.map((pauli) => {
    const vector = vectorOf(kept, [pauli]);
    // Every channel keeps the trace.
    if (!(job.keep === "all" && pauli === I)) close(vector, pauli === X || pauli === Y);
    return { vector, hasCoherences: ![X, Y].every((each) => isZero(part(vector, each))) };
  });
  const halved =
    splits(cycle) &&
    splits(unwinding) &&
    observables.every(({ vector }) => [I, Z].every((pauli) => isZero(part(vector, pauli).subarray(1))));
  const [advance, unwind] = [compile(cycle, "forward", halved), compile(unwinding, "backward", halved)];
  const state = vectorOf(start, [I, Z]);
  const meanOf = ({ vector, hasCoherences }: (typeof observables)[number]) => {
    if (!halved || quarter < 4) return machine.overlap(vector, state, length);
    const across = (pauli: number) =>
      machine.overlap(vector + 8 * pauli * quarter, state + 8 * pauli * quarter, quarter);
    const own = sum([I, Z].map((pauli) => part(vector, pauli)[0] * part(state, pauli)[0]));
    return hasCoherences ? own + across(X) + across(Y) : own;
  };

  const changing = [state, ...observables.slice(0, moved).map(({ vector }) => vector)];
  const results = [...(resume?.saved?.results ?? [])];
  let cycles = resume?.saved?.cycles ?? 0;
  if (resume?.saved) for (const [k, values] of resume.saved.vectors.entries()) view(changing[k]).set(values);
  else compile(opening, "forward", false)(state);
  done = total - (longest - cycles) * (cycle.length + moved * unwinding.length);
  for (const wanted of job.cycles.slice(results.length)) {
    while (cycles < wanted) {
      advance(state);
      for (const { vector, hasCoherences } of observables.slice(0, moved)) unwind(vector, hasCoherences);
      cycles++;
      resume?.keep(() => ({ results: [...results], cycles, vectors: changing.map((each) => view(each).slice()) }));
    }
    const means = observables.map(meanOf);
    results.push(job.unwinding ? [means[0], 0, means[1], 0] : means);
  }
  progress?.(1);
  return results;
}
