import { walshTransform } from "../../numerics/walsh.js";
import { hasBit, indicesOf } from "../../operators/bits.js";
import type { PauliString } from "../../operators/pauli.js";
import { allReal } from "../../support/numbers.js";
import { cx, type Gate } from "../gates.js";

/** The gates of a Pauli string. With no Z's, they prepare the basis state x. */
export const stringGates = ({ x, z }: PauliString): Gate[] =>
  indicesOf(x | z).map((qubit) => ({ name: hasBit(x, qubit) ? (hasBit(z, qubit) ? "y" : "x") : "z", qubit }));

/** Turns `qubit` by angles[k] where the qubits above it spell k, with one CX for each angle, in Gray order. */
function multiplexed(name: "ry" | "rz", qubit: number, angles: readonly number[]): Gate[] {
  const spectrum = angles.map((angle) => angle / angles.length);
  walshTransform(spectrum);
  const gates: Gate[] = [];
  let linked = 0;
  const link = (controls: number) => {
    for (const k of indicesOf(BigInt(linked ^ controls))) gates.push(cx(qubit + 1 + k, qubit));
    linked = controls;
  };
  for (let k = 0; k < spectrum.length; k++) {
    const gray = k ^ (k >> 1);
    if (Math.abs(spectrum[gray]) < 1e-15) continue;
    link(gray);
    gates.push({ name, qubit, angle: spectrum[gray] });
  }
  link(0);
  return gates;
}

/** Gates that take |0…0⟩ to the state, given as (re, im) pairs, up to a global phase. */
export function synthesize(amplitudes: Float64Array): Gate[] {
  const real = allReal(amplitudes);
  const pairs = Array.from({ length: amplitudes.length / 2 }, (_, k) => [amplitudes[2 * k], amplitudes[2 * k + 1]]);
  // Real states keep their signs in the ry angles, and so need no rz.
  let sizes = pairs.map(([re, im]) => (real ? re : Math.hypot(re, im)));
  let phases = pairs.map(([re, im]) => (real ? 0 : Math.atan2(im, re)));
  const layers: Gate[][] = [];
  for (let qubit = 0; sizes.length > 1; qubit++) {
    const halve = (values: readonly number[], join: (low: number, high: number) => number) =>
      Array.from({ length: values.length / 2 }, (_, k) => join(values[2 * k], values[2 * k + 1]));
    const turns = multiplexed(
      "ry",
      qubit,
      halve(sizes, (low, high) => 2 * Math.atan2(high, low)),
    );
    layers.unshift([
      ...turns,
      ...multiplexed(
        "rz",
        qubit,
        halve(phases, (low, high) => high - low),
      ),
    ]);
    sizes = halve(sizes, Math.hypot);
    phases = halve(phases, (low, high) => (low + high) / 2);
  }
  return layers.flat();
}
