// The programs that stand for a family in an export.

import { barrierOn, type Instruction, type Program } from "../circuits/barriers.js";
import { listed } from "../circuits/gates.js";
import { circuitOf } from "../circuits/hadamard.js";
import { translate } from "../circuits/native.js";
import { InputError } from "../support/errors.js";
import type { Random } from "../support/random.js";
import { drawCorrections, makeInverter } from "./cancellation.js";
import { countable, type Family, partOf, testsAt } from "./families.js";
import type { NoiseModel } from "./model.js";
import { twirled } from "./twirl.js";

/** Of a twirled circuit, unless the user asks for another number. */
const TWIRLED_INSTANCES = 16;
const MOST_INSTANCES = 10_000;

/**
 * A family's circuit for one moment, with a barrier between the copies of each folded gate, and one across all
 * qubits where a mirror turns back. With `twirl`, it is one twirled instance, and with `signed` one of error cancellation.
 */
export function writeOutFamily(
  family: Family,
  moment: number,
  twirl?: Random,
  checkSize?: (gates: number) => void,
  signed?: { readonly model: NoiseModel; readonly sign: number },
): Program {
  const { tests, fold, unwinding } = family;
  // Before any gate is listed. Twirling adds two barriers to a cx, and on average more than one Pauli.
  let inCycle = 0;
  countable(family).cycle.forEach(({ name }) => {
    inCycle += twirl && name === "cx" ? 4 : 1;
  });
  checkSize?.(inCycle * tests.cycles(moment));
  const { qubits, gates } = circuitOf(testsAt(family, moment), moment, partOf(family));
  const turn = unwinding
    ? listed(tests.preparation, tests.opening).length + tests.cycles(moment) * listed(tests.cycle).length
    : undefined;
  const guarded: Instruction[] = [];
  gates.forEach((gate, k) => {
    if (k === turn) guarded.push({ name: "barrier", qubits: [...Array(qubits).keys()] });
    if (k % fold > 0) guarded.push(barrierOn(gate));
    guarded.push(gate);
  });
  const program = { qubits, gates: guarded };
  if (!twirl) return program;
  const corrections = signed && drawCorrections(program, makeInverter(signed.model), signed.sign, twirl);
  const instance = twirled(program, twirl, corrections);
  return tests.native ? { qubits, gates: translate(instance.gates, tests.native) } : instance;
}

/** A random circuit's instances, which share its shots, each with at least one. The first keeps the circuit's name. */
export function splitIntoInstances(name: string, shots: number, wanted: number) {
  if (!(Number.isInteger(wanted) && wanted >= 1 && wanted <= MOST_INSTANCES))
    throw new InputError(`expected 1 to ${MOST_INSTANCES} instances, got ${wanted}`);
  const count = Math.min(wanted, shots || wanted);
  return Array.from({ length: count }, (_, k) => ({
    name: k > 0 ? `${name}-i${k}` : name,
    instance: wanted > 1 ? k : undefined,
    shots: Math.floor(shots / count) + (k < shots % count ? 1 : 0),
  }));
}

/** How many instances each circuit of a product formula gets. */
export function instanceCount(twirls: boolean, asked = twirls ? TWIRLED_INSTANCES : 1): number {
  if (!twirls && asked !== 1)
    throw new InputError("only random circuits have instances; add twirling to `mitigation`, or leave --instances out");
  return asked;
}
