// A random basis state is left as it is by any gate, so all that the disturbance has not reached may be left out.
import { type Gate, type Gates, type HadamardTests, joined, listed, qubitsOf } from "./gates.js";

/** The gates of `HadamardTests` that are kept. Equal lists are one object. */
export interface Stretches {
  readonly opening: Gates;
  /** The cycle that follows so many others. */
  cycle(done: number): Gates;
  closing(cycles: number): Gates;
  /** From this many cycles on, nothing changes. */
  readonly settled: number;
}

/** Under constraints the sites are not independent, and a state that is prepared is moved by every gate. */
export const hasLightCone = ({ sites }: HadamardTests): boolean => sites?.random?.constraints.length === 0;

export const keepAllGates = ({ opening, cycle, closing }: HadamardTests): Stretches => ({
  opening,
  cycle: () => cycle,
  closing: () => closing,
  settled: 0,
});

export function traceLightCone(tests: HadamardTests): Stretches {
  if (!tests.sites?.random || !hasLightCone(tests)) return keepAllGates(tests);
  const { qubits } = tests.sites.random;
  const reached = new Set(Array.from({ length: tests.qubits - qubits }, (_, k) => qubits + k));
  const within = (gates: Gates, cone: Set<number>) =>
    listed(gates).filter((gate) => {
      const touches = qubitsOf(gate).some((qubit) => cone.has(qubit));
      if (touches) for (const qubit of qubitsOf(gate)) cone.add(qubit);
      return touches;
    });
  const opening = within(tests.opening, reached);
  const [cycles, closings]: Gate[][][] = [[], []];
  for (let before = -1; reached.size > before; ) {
    before = reached.size;
    closings.push(within(tests.closing, new Set(reached)));
    cycles.push(within(tests.cycle, reached));
  }
  const settled = cycles.length - 1;
  return {
    opening,
    cycle: (done) => cycles[Math.min(done, settled)],
    closing: (done) => closings[Math.min(done, settled)],
    settled,
  };
}

/** For each moment, tests that hold its circuit without the gates outside the light cone. */
export function trimToLightCone(tests: HadamardTests): (moment: number) => HadamardTests {
  const { opening, cycle, closing, settled } = traceLightCone(tests);
  return (moment) => {
    const early = Math.min(tests.cycles(moment), settled);
    return {
      ...tests,
      opening: joined(opening, ...Array.from({ length: early }, (_, done) => cycle(done))),
      cycle: cycle(early),
      cycles: () => tests.cycles(moment) - early,
      closing: closing(early),
    };
  };
}
