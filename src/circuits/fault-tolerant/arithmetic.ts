// Comparisons, sums and swaps. A function that returns a qubit leaves work behind, and belongs inside `around`.
import type { Register, ReversibleCircuit } from "./reversible.js";

export const countBits = (values: number): number => (values > 1 ? Math.ceil(Math.log2(values)) : 0);

const bitAt = (value: number, place: number) => Math.floor(value / 2 ** place) % 2 === 1;

/** XORs a constant into the register, where the controls are 1. */
export function load(circuit: ReversibleCircuit, register: Register, value: number, ...controls: number[]): void {
  for (const [place, qubit] of register.entries()) if (bitAt(value, place)) circuit.flip(qubit, ...controls);
}

export function allOnes(circuit: ReversibleCircuit, qubits: Register): number {
  if (qubits.length > 0) return qubits.reduce((all, qubit) => circuit.and(all, qubit));
  const [always] = circuit.allocate(1);
  circuit.flip(always);
  return always;
}

/** The carry out of a + b + carry, with one Toffoli gate (Gidney, arXiv:1709.06648). It leaves carry XORed into a and b. */
function carryOut(circuit: ReversibleCircuit, a: number, b: number, carry?: number): number {
  if (carry === undefined) return circuit.and(a, b);
  for (const qubit of [a, b]) circuit.flip(qubit, carry);
  const next = circuit.and(a, b);
  circuit.flip(next, carry);
  return next;
}

/** Flips `result` where a < b. The registers are equally long. */
export function compare(circuit: ReversibleCircuit, a: Register, b: Register, result: number): void {
  circuit.around(
    () => {
      for (const qubit of a) circuit.flip(qubit);
      return a.reduce(
        (carry: number | undefined, qubit, place) => carryOut(circuit, qubit, b[place], carry),
        undefined,
      );
    },
    (carry) => carry !== undefined && circuit.flip(result, carry),
  );
}

/** Adds a to the fresh top bit and the others of `total`, which is one longer. The carries stay. */
function addInto(circuit: ReversibleCircuit, a: Register, total: Register): void {
  let carry: number | undefined;
  for (const [place, qubit] of a.entries()) {
    const next = carryOut(circuit, qubit, total[place], carry);
    if (carry !== undefined) circuit.flip(qubit, carry);
    circuit.flip(total[place], qubit);
    carry = next;
  }
  if (carry !== undefined) circuit.flip(total[a.length], carry);
}

/** ⌊factor · x / 2^bits⌋ for the number x in the register, by shifts and sums. */
export function scaleDown(circuit: ReversibleCircuit, x: Register, factor: number): Register {
  const product = circuit.allocate(x.length + countBits(factor + 1));
  const shifts = [...product.keys()].filter((place) => bitAt(factor, place));
  for (const [place, qubit] of x.entries()) circuit.flip(product[shifts[0] + place], qubit);
  for (const shift of shifts.slice(1)) addInto(circuit, x, product.slice(shift, shift + x.length + 1));
  return product.slice(x.length, x.length + countBits(factor));
}

export function swapRegisters(circuit: ReversibleCircuit, control: number, a: Register, b: Register): void {
  for (const [place, qubit] of a.entries()) {
    circuit.flip(qubit, b[place]);
    circuit.flip(b[place], qubit, control);
    circuit.flip(qubit, b[place]);
  }
}

/** Adds 1 modulo `modulus` where the control is 1. Values from the modulus up stay among themselves. */
export function increment(circuit: ReversibleCircuit, control: number, register: Register, modulus: number): void {
  const carryInto = (carry: number, [bit, ...higher]: Register): void => {
    if (higher.length > 0)
      circuit.around(
        () => circuit.and(carry, bit),
        (next) => carryInto(next, higher),
      );
    circuit.flip(bit, carry);
  };
  if (register.length === 0) return;
  carryInto(control, register);
  if (modulus === 2 ** register.length) return;
  // The modulus and 0 change places: they are made to differ in one bit, which is flipped where all others are 0.
  const pivot = register.find((_, place) => bitAt(modulus, place)) ?? register[0];
  const others = register.filter((qubit) => qubit !== pivot);
  circuit.around(
    () => {
      for (const [place, qubit] of register.entries())
        if (qubit !== pivot && bitAt(modulus, place)) circuit.flip(qubit, pivot);
      for (const qubit of others) circuit.flip(qubit);
      return allOnes(circuit, [control, ...others]);
    },
    (either) => circuit.flip(pivot, either),
  );
}
