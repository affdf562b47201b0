// A device's own gates: turns about Z, which are free, pulses of a quarter or a half turn about X, and cz or cx.
import { cached } from "../support/memo.js";
import type { Instruction } from "./barriers.js";
import { type Gate, type Gates, type HadamardTests, listed, qubitsOf, type Turn, turnOf } from "./gates.js";

export type TwoQubitGate = "cx" | "cz";

/** A one-qubit gate up to its phase, as the quaternion w − i(xX + yY + zZ). */
type Rotation = readonly [w: number, x: number, y: number, z: number];
const NONE: Rotation = [1, 0, 0, 0];

function toRotation({ axis: [x, y, z], angle }: Turn): Rotation {
  const sine = Math.sin(angle / 2);
  return [Math.cos(angle / 2), sine * x, sine * y, sine * z];
}

const aboutZ = (angle: number) => toRotation({ axis: [0, 0, 1], angle });
const HADAMARD = toRotation(turnOf({ name: "h", qubit: 0 }));
const undo = ([w, x, y, z]: Rotation): Rotation => [w, -x, -y, -z];
const then = ([a, b, c, d]: Rotation, [w, x, y, z]: Rotation): Rotation => [
  w * a - x * b - y * c - z * d,
  w * b + x * a + y * d - z * c,
  w * c - x * d + y * a + z * b,
  w * d + x * c - y * b + z * a,
];

/** Angles that differ by less are one. */
const ROUNDING = 1e-13;

function turnAboutZ(qubit: number, turn: number): Gate[] {
  const quarters = Math.round(turn / (Math.PI / 4));
  const isRound = Math.abs(turn - quarters * (Math.PI / 4)) < ROUNDING;
  const angle = isRound ? (quarters - 8 * Math.round(quarters / 8)) * (Math.PI / 4) : turn;
  return angle === 0 ? [] : [{ name: "rz", qubit, angle }];
}

/** The fewest pulses, and the turn about Z that is still to follow. By Euler's angles, it is rz(before), rx(tilt), rz(after). */
function spell([w, x, y, z]: Rotation, qubit: number): [gates: Gate[], after: number] {
  const tilt = 2 * Math.atan2(Math.hypot(x, y), Math.hypot(w, z));
  const [mean, gap] = [Math.atan2(z, w), Math.atan2(y, x)];
  const [before, after] = [mean - gap, mean + gap];
  const pulse: Gate = { name: "rx", qubit, angle: Math.PI / 2 };
  if (tilt < ROUNDING) return [[], 2 * mean];
  if (Math.PI - tilt < ROUNDING) return [[{ name: "x", qubit }], 2 * gap];
  if (Math.abs(tilt - Math.PI / 2) < ROUNDING) return [[...turnAboutZ(qubit, before), pulse], after];
  const [first, between] = [turnAboutZ(qubit, before + Math.PI / 2), turnAboutZ(qubit, tilt - Math.PI)];
  return [[...first, pulse, ...between, pulse], after + Math.PI / 2];
}

/** By qubit. */
type Rotations = ReadonlyMap<number, Rotation>;

/**
 * The same unitary up to its phase, with all one-qubit gates that meet merged into at most two pulses. None crosses a barrier.
 * The rotations `first` and `last` are added at its ends.
 */
export function translate<Given extends Instruction>(
  gates: readonly Given[],
  coupling: TwoQubitGate,
  first: Rotations = new Map(),
  last: Rotations = new Map(),
): (Given | Gate)[] {
  const written: (Given | Gate)[] = [];
  const held = new Map(first);
  const hold = (qubit: number, rotation: Rotation) => held.set(qubit, then(held.get(qubit) ?? NONE, rotation));
  const release = (qubit: number, passesZ: boolean) => {
    const [pulses, after] = spell(held.get(qubit) ?? NONE, qubit);
    written.push(...pulses, ...(passesZ ? [] : turnAboutZ(qubit, after)));
    held.set(qubit, passesZ ? aboutZ(after) : NONE);
  };
  for (const given of gates) {
    const gate: Instruction = given;
    if (gate.name === "barrier") {
      for (const qubit of gate.qubits) release(qubit, false);
      written.push(given);
    } else if (gate.name === "cx") {
      const becomesCz = coupling === "cz" && !gate.as;
      if (becomesCz) hold(gate.target, HADAMARD);
      release(gate.control, true);
      release(gate.target, becomesCz || gate.as === "cz");
      written.push(becomesCz ? { ...gate, as: "cz" } : gate);
      if (becomesCz) hold(gate.target, HADAMARD);
    } else hold(gate.qubit, toRotation(turnOf(gate)));
  }
  for (const [qubit, rotation] of last) hold(qubit, rotation);
  for (const qubit of [...held.keys()].sort((a, b) => a - b)) release(qubit, false);
  return written;
}

/** What each qubit does before its first two-qubit gate, if it has one. */
function findLeading(gates: readonly Gate[], coupling: TwoQubitGate): Rotations {
  const [held, leading] = [new Map<number, Rotation>(), new Map<number, Rotation>()];
  for (const gate of gates)
    for (const qubit of qubitsOf(gate)) {
      const before = held.get(qubit) ?? NONE;
      if (gate.name !== "cx") held.set(qubit, then(before, toRotation(turnOf(gate))));
      else cached(leading, qubit, () => (coupling === "cz" && qubit === gate.target ? then(before, HADAMARD) : before));
    }
  return leading;
}

/** The gates with which a cycle begins go to the end of what comes before, so that they merge with those there. */
export function translateTests(tests: HadamardTests, coupling: TwoQubitGate): HadamardTests {
  const leading = findLeading(listed(tests.cycle), coupling);
  const undone = new Map([...leading].map(([qubit, rotation]) => [qubit, undo(rotation)]));
  const native = (gates: Gates, first?: Rotations, last?: Rotations) => translate(listed(gates), coupling, first, last);
  return {
    ...tests,
    native: coupling,
    preparation: native(tests.preparation),
    opening: native(tests.opening, undefined, leading),
    cycle: native(tests.cycle, undone, leading),
    closing: native(tests.closing, undone),
    readout: (moment, part) => native(tests.readout(moment, part)),
  };
}
