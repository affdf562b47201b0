// What one circuit costs, by the number of steps in its whole time, in the unit that the planner makes least.

import { type Costs, costCurveOf, countGates, type GateCounts } from "../../circuits/costs.js";
import { formulaCostsOf } from "../../circuits/fault-tolerant/formula-costs.js";
import { inSequence, type LogicalCosts, tGatesOf } from "../../circuits/fault-tolerant/logical.js";
import { tPerRotationAt } from "../../circuits/fault-tolerant/synthesis.js";
import { type Layer, type Order, sweepsOf } from "../../circuits/formula.js";
import type { Gate, HadamardTests } from "../../circuits/gates.js";
import { prepareState } from "../../circuits/preparation/index.js";
import { qdriftCosts } from "../../circuits/qdrift.js";
import { routeTests } from "../../circuits/routing.js";
import type { Device } from "../../noise/device.js";
import { type Layout, layOut } from "../../noise/layout.js";
import type { Evolution } from "../../results/types.js";
import type { Processor } from "../../study/hardware.js";
import type { Objective } from "../../study/schema/study.js";
import type { Warn } from "../../support/errors.js";
import { remembered } from "../../support/memo.js";
import { leastBy } from "../../support/numbers.js";
import { totalShareOf } from "../problem/preparation.js";
import type { LogicalTally } from "./fault-tolerance.js";
import { type Formulas, type Trotterization, trotterizationOf } from "./formulas.js";

/** The tests placed on the device's qubits, and routed. */
export function onDevice(
  { device, qubits }: Extract<Processor, { device: Device }>,
  plain: HadamardTests,
  warn: Warn,
): Layout & { tests: HadamardTests } {
  const layout = layOut(device, plain.qubits, plain.cycle, qubits, warn);
  return { ...layout, tests: routeTests(plain, layout.couplings) };
}

function gateCountsOf(formulas: Formulas, evolution: Evolution, source: number): (steps: number) => GateCounts {
  const trotterization = trotterizationOf(evolution);
  if (!trotterization) return qdriftCostsOf(formulas, source);
  return formulas.circuits(trotterization.ordering, source)[trotterization.control].costs(trotterization.order).counts;
}

export function qdriftPreparationOf({ sources }: Formulas, source: number): readonly Gate[] {
  const { state, gates = [], tolerance } = sources[source];
  return state ? prepareState(state, tolerance) : gates;
}

/** Means over the random circuits, with the preparation before them. */
export function qdriftCostsOf(formulas: Formulas, source: number): (steps: number) => Costs {
  const { durations } = formulas.hardware;
  const costsAt = qdriftCosts(formulas.hamiltonian(source), durations);
  const prepared = countGates(qdriftPreparationOf(formulas, source));
  return (steps) => {
    const evolving = costsAt(steps);
    const [oneQubit, twoQubit] = [evolving.oneQubit + prepared.oneQubit, evolving.twoQubit + prepared.twoQubit];
    const seconds = evolving.seconds + prepared.oneQubit * durations.oneQubit + prepared.twoQubit * durations.twoQubit;
    const rotations = evolving.rotations + prepared.rotations;
    return {
      oneQubit,
      twoQubit,
      rotations,
      fixedT: prepared.fixedT,
      depth: oneQubit + twoQubit,
      twoQubitDepth: twoQubit,
      seconds,
    };
  };
}

/** Each rotation synthesised by itself, one after another. */
export const unphased = ({ rotations, fixedT }: GateCounts): LogicalCosts =>
  inSequence([[1, { rotations, fixedT, rotationDepth: rotations }]]);

const stepCosts = new WeakMap<readonly Layer[], (order: Order) => ReturnType<typeof formulaCostsOf>>();

/** The circuit under error correction, with the rotations of equal angle in each layer phased together where that pays. */
function logicalCostsOf(
  formulas: Formulas,
  evolution: Evolution,
  source: number,
  tPerRotation: number,
): (steps: number) => LogicalCosts {
  const counts = gateCountsOf(formulas, evolution, source);
  const trotterization = trotterizationOf(evolution);
  if (!trotterization) return (steps) => unphased(counts(steps));
  const { order, ordering, control } = trotterization;
  const layers = formulas.layers(ordering);
  const byOrder =
    stepCosts.get(layers) ??
    remembered((each: Order) => formulaCostsOf({ qubits: formulas.problem.qubits, layers, order: each }));
  stepCosts.set(layers, byOrder);
  const [plain, phased] = [0, formulas.hardware.faultTolerance.spareQubits].map((spareQubits) =>
    byOrder(order)({ tPerRotation, controlled: control === "controlled", spareQubits }),
  );
  const { stepMultiple } = formulas.circuits(ordering, source)[control];
  return (steps) => {
    const run = Math.ceil(steps / stepMultiple);
    const { rotations, fixedT } = counts(steps);
    // What the written circuit has beyond its steps: the preparation and the readout.
    const others = Math.max(0, rotations - run * plain.step.rotations - plain.ends.rotations);
    const together = inSequence([
      [run, phased.step],
      [1, phased.ends],
      [1, { fixedT, rotations: others, rotationDepth: others }],
    ]);
    return tGatesOf(together, tPerRotation) <= fixedT + tPerRotation * rotations ? together : unphased(counts(steps));
  };
}

/** The choice among formulas hardly depends on the precision of the rotations, which is only known after it. */
const TYPICAL_PRECISION = 1e-9;
/** Makes no angle a Clifford one by accident. */
const GENERIC_TIME = Math.E / 7;

/** For a shot of the plan, which is several where there are channels. */
export function priceOf(formulas: Formulas, evolution: Evolution, objective: Objective): (steps: number) => number {
  const [price, shares] = [priceOfOne(formulas, evolution, objective), totalShareOf(formulas.sources)];
  return (steps) => shares * price(steps);
}

/** Of the source with the most shots, which stands for all. */
function priceOfOne(formulas: Formulas, evolution: Evolution, objective: Objective): (steps: number) => number {
  const { sources, hardware } = formulas;
  const source = leastBy([...sources.keys()], (k) => -sources[k].share);
  if (objective === "t-gates") {
    const tPerRotation = tPerRotationAt(hardware.faultTolerance.synthesis, TYPICAL_PRECISION);
    const costs = logicalCostsOf(formulas, evolution, source, tPerRotation);
    return (steps) => tGatesOf(costs(steps), tPerRotation);
  }
  const trotterization = trotterizationOf(evolution);
  if (!trotterization) {
    const costs = qdriftCostsOf(formulas, source);
    return (steps) => costs(steps).twoQubit;
  }
  const { costs, tests, stepMultiple } = formulas.circuits(trotterization.ordering, source)[trotterization.control];
  const { processor } = hardware;
  const oneCycle = () => tests(trotterization.order, { timeStep: stepMultiple * GENERIC_TIME, steps: stepMultiple });
  const [curve, unit] =
    "device" in processor
      ? [costCurveOf(onDevice(processor, oneCycle(), () => {}).tests), stepMultiple]
      : [costs(trotterization.order), 1];
  const at = (steps: number) => Math.max(1, Math.ceil(steps / unit));
  if (objective === "depth") return (steps) => curve.twoQubitDepth(at(steps));
  // Each further cycle adds the same gates, and the planner asks for thousands of lengths.
  const [one, two] = [1, 2].map((cycles) => curve.counts(at(cycles * stepMultiple)).twoQubit);
  return (steps) => one + (Math.max(1, Math.ceil(steps / stepMultiple)) - 1) * (two - one);
}

/** Two-qubit gates from the strings' lengths, with no synthesis and no preparation. */
export function roughPriceOf(
  formulas: Formulas,
  { order, ordering, control }: Trotterization,
): (steps: number) => number {
  const each = (formulas.circuits(ordering, 0)[control].estimate() * sweepsOf(order).length) / 2;
  const shares = totalShareOf(formulas.sources);
  return (steps) => Math.max(1, steps * each) * shares;
}

/** The same by moment, for that many steps in each δt. */
export const logicalByMoment = (
  formulas: Formulas,
  evolution: Evolution,
  source: number,
  steps: number,
): LogicalTally["logical"] =>
  remembered((tPerRotation: number) => {
    const costs = logicalCostsOf(formulas, evolution, source, tPerRotation);
    return (moment: number) => costs(moment * steps);
  });
