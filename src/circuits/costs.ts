import { largest } from "../support/numbers.js";
import type { Gate, Gates, HadamardTests } from "./gates.js";

/** In seconds. */
export interface Durations {
  readonly oneQubit: number;
  readonly twoQubit: number;
  /** Once for each shot. */
  readonly readout: number;
}

/** Of one run of one circuit. */
export interface Costs {
  readonly oneQubit: number;
  readonly twoQubit: number;
  /** One-qubit gates whose angle is not a Clifford one, and that are not t or tdg. */
  readonly rotations: number;
  /** t and tdg gates. */
  readonly fixedT: number;
  readonly depth: number;
  readonly seconds: number;
}

const isRotation = (gate: Gate) => "angle" in gate && Math.abs(Math.sin(2 * gate.angle)) > 1e-14;

export function countGates(...parts: readonly Gates[]): Omit<Costs, "depth" | "seconds"> {
  const counts = { oneQubit: 0, twoQubit: 0, rotations: 0, fixedT: 0 };
  for (const part of parts)
    part.forEach((gate) => {
      counts[gate.name === "cx" ? "twoQubit" : "oneQubit"]++;
      if (isRotation(gate)) counts.rotations++;
      if (gate.name === "t" || gate.name === "tdg") counts.fixedT++;
    });
  return counts;
}

/** When each qubit is next free, with every gate as early as it can be: in layers, and in seconds. */
type Clocks = readonly [layers: Float64Array, seconds: Float64Array];

function advance(
  [oldLayers, oldSeconds]: Clocks,
  secondsOf: (gate: Gate) => number,
  ...parts: readonly Gates[]
): Clocks {
  const [layers, seconds] = [oldLayers.slice(), oldSeconds.slice()];
  for (const part of parts)
    part.forEach((gate) => {
      const a = gate.name === "cx" ? gate.control : gate.qubit;
      const b = gate.name === "cx" ? gate.target : a;
      layers[a] = layers[b] = Math.max(layers[a], layers[b]) + 1;
      seconds[a] = seconds[b] = Math.max(seconds[a], seconds[b]) + secondsOf(gate);
    });
  return [layers, seconds];
}

/** If the schedule has not settled by then, the largest advance of a cycle still bounds all later ones. */
const MOST_SCHEDULED_CYCLES = 12;

/**
 * The costs of each moment's circuit, from a few passes over one cycle: counts are linear in the cycles,
 * and so is the schedule once each cycle shifts it as a whole.
 */
export function costsOf(
  tests: HadamardTests,
  secondsOf: (gate: Gate) => number,
  readoutSeconds: number,
): (moment: number) => Costs {
  const { qubits, preparation, opening, cycle, closing } = tests;
  const fixed = countGates(preparation, opening, closing);
  const each = countGates(cycle);
  const ends: number[][] = [];
  let clocks = advance([new Float64Array(qubits), new Float64Array(qubits)], secondsOf, preparation, opening);
  let shifts = [0, 0];
  for (let settled = false; !settled && ends.length < MOST_SCHEDULED_CYCLES; ) {
    ends.push(advance(clocks, secondsOf, closing, tests.readout(1, "re")).map((clock) => largest([...clock])));
    const before = clocks;
    clocks = advance(before, secondsOf, cycle);
    const advances = clocks.map((clock, k) =>
      [...clock].map((time, qubit) => time - before[k][qubit]).filter((shift) => shift > 0),
    );
    shifts = advances.map((list) => Math.max(0, largest(list)));
    // The ancilla must have caught up with any qubit that only the preparation keeps busy.
    const caughtUp = before[0][qubits - 1] + shifts[0] >= largest([...before[0]]) && ends.length > 1;
    settled = caughtUp && advances.every((list, k) => list.every((shift) => shift >= shifts[k] * (1 - 1e-9)));
  }
  return (moment) => {
    const cycles = tests.cycles(moment);
    const known = Math.min(cycles, ends.length - 1);
    const readout = countGates(tests.readout(moment, "re"));
    const count = (key: keyof typeof fixed) => fixed[key] + cycles * each[key] + readout[key];
    return {
      oneQubit: count("oneQubit"),
      twoQubit: count("twoQubit"),
      rotations: count("rotations"),
      fixedT: count("fixedT"),
      depth: ends[known][0] + (cycles - known) * shifts[0],
      seconds: ends[known][1] + (cycles - known) * shifts[1] + readoutSeconds,
    };
  };
}
