// The gates that make the source, in the order of the modes that the steps use.
import { hasBit, indicesOf } from "../../operators/bits.js";
import type { PauliString } from "../../operators/pauli.js";
import { cx, type Gate, inverse, turnOf } from "../gates.js";
import { prepareFromReference, prepareState, type SparseState, stringGates } from "../preparation/index.js";
import type { ModeOrder } from "../synthesis/mode-order.js";
import type { Disturbance } from "./two-point.js";

/** What is known of the source, on the circuits' qubits. With neither a state nor gates, the circuits leave it out. */
export interface CircuitSource {
  readonly state?: SparseState;
  /** How far, in norm, the prepared state may be from `state`. */
  readonly tolerance?: number;
  /** A circuit that prepares it from |0…0⟩. */
  readonly gates?: readonly Gate[];
  /**
   * The preparation may be dropped, or replaced by the exact state. `HadamardTests.preparation` then makes
   * just the source, and nothing else in the circuit depends on it.
   */
  readonly detachable?: boolean;
  /** The circuits will be routed, which suits a fan-out from the ancilla better than a tree. */
  readonly routed?: boolean;
  /** For two-point circuits, whose source is the initial state itself. */
  readonly disturbance?: Disturbance;
}

/** Gates that make the source, and the cz network that must still follow them. */
interface Made {
  readonly gates: readonly Gate[];
  readonly reordering: readonly Gate[];
}

/** On a known state the cz network is a sign for each amplitude. */
function reordered(state: SparseState, modeOrder: ModeOrder): SparseState {
  if (state.basis.length === 1) return state;
  const signs = state.basis.map((basis) => modeOrder.signOf(indicesOf(basis)));
  return { ...state, amplitudes: state.amplitudes.map((part, k) => part * signs[k >> 1]) };
}

export function prepared({ state, tolerance, gates = [], detachable }: CircuitSource, modeOrder: ModeOrder): Made {
  if (!state) return { gates, reordering: modeOrder.gates() };
  if (detachable && state.basis.length > 1)
    return { gates: prepareState(state, tolerance), reordering: modeOrder.gates() };
  return { gates: prepareState(reordered(state, modeOrder), tolerance), reordering: [] };
}

/** Gates that leave the reference alone if the ancilla is 0, and take it to the source if it is 1, each up to a phase. */
export function preparedFrom(reference: bigint, ancilla: number, source: CircuitSource, modeOrder: ModeOrder): Made {
  const { state, tolerance, gates, routed } = source;
  if (state?.basis.length === 1 && routed)
    return { gates: controlledString({ x: state.basis[0] ^ reference, z: 0n }, ancilla), reordering: [] };
  if (state) {
    const made = prepareFromReference(reordered(state, modeOrder), reference, ancilla, tolerance);
    return { gates: made.gates, reordering: [] };
  }
  if (!gates) return { gates: [], reordering: modeOrder.gates() };
  // The circuit runs on |0…0⟩ in both branches. Its cx gates and phases keep that state, so only the others are controlled.
  const clear = stringGates({ x: reference, z: 0n });
  const restore = [...controlledString({ x: reference, z: 0n }, ancilla), ...clear];
  const steered = gates.flatMap((gate) => controlledUnlessIdle(gate, ancilla));
  return { gates: [...clear, ...steered, ...restore], reordering: modeOrder.gates() };
}

function controlledUnlessIdle(gate: Gate, ancilla: number): Gate[] {
  if (gate.name === "cx" || turnOf(gate).axis[2] === 1) return [gate];
  const { qubit } = gate;
  const flip = cx(ancilla, qubit);
  const turn = (angle: number): Gate => ({ name: "ry", qubit, angle });
  if (!("angle" in gate)) {
    if (gate.name === "h") return [turn(Math.PI / 4), flip, turn(-Math.PI / 4)];
    return gate.name === "y" ? [{ name: "z", qubit }, flip] : [flip];
  }
  const aboutY = [turn(gate.angle / 2), flip, turn(-gate.angle / 2), flip];
  return gate.name === "ry" ? aboutY : [{ name: "s", qubit }, ...aboutY, { name: "sdg", qubit }];
}

/** The string, where the ancilla is 1. The cx gates stand together, so that routing can see them as one fan-out. */
export function controlledString({ x, z }: PauliString, ancilla: number): Gate[] {
  const toX = indicesOf(z).map((qubit): Gate => ({ name: hasBit(x, qubit) ? "sdg" : "h", qubit }));
  return [...toX, ...indicesOf(x | z).map((qubit) => cx(ancilla, qubit)), ...inverse(toX)];
}
