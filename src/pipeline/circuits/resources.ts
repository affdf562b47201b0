import { STRATEGIES } from "../../circuits/controls/index.js";
import { type Costs, costsOf } from "../../circuits/costs.js";
import { tGatesOf } from "../../circuits/fault-tolerant/logical.js";
import { countable } from "../../noise/families.js";
import { noiseOf } from "../../noise/model.js";
import type { Resources } from "../../results/types.js";
import { costOf } from "../../spectral/plan.js";
import type { FaultTolerance } from "../../study/hardware.js";
import type { Warn } from "../../support/errors.js";
import { remembered } from "../../support/memo.js";
import { PARTS } from "../../support/moments.js";
import { largest, leastBy, sum } from "../../support/numbers.js";
import { faultTolerantCostsOf, type LogicalTally, type Stakes, stakesOf } from "../planning/fault-tolerance.js";
import { logicalByMoment, qdriftCostsOf, unphased } from "../planning/pricing.js";
import type { Protocol, Task } from "../planning/protocol.js";
import { countOf, hasCircuit } from "../problem/preparation.js";
import { type Experiment, shareOfShots } from "./experiment.js";

/** Circuits that share a way to count: what one run of each moment's costs, and the shots on it. */
interface Tally extends LogicalTally {
  costs(moment: number): Costs;
}

/** The Hadamard test of the real part comes first. `phased` counts it with equal angles phased together. */
export function talliesOf(
  { families, shots, hardware: { model }, verified }: Experiment,
  phased?: Tally["logical"],
): Tally[] {
  const tallies: Tally[] = [];
  families.forEach((family, f) => {
    const { role, fold } = family;
    const costs =
      role === "im"
        ? tallies[f - 1].costs
        : remembered(costsOf(countable(family), (gate) => noiseOf(model, gate).duration, model.readoutDuration));
    // The circuits that mitigation adds are counted gate by gate.
    const plain = fold === 1 && role !== "mirror" && !verified;
    tallies.push({
      costs,
      shots: shots[f],
      logical: plain && phased ? phased : () => (moment) => unphased(costs(moment)),
    });
  });
  return tallies;
}

const KEYS = ["oneQubit", "twoQubit", "rotations", "depth", "twoQubitDepth", "seconds"] as const;

/** Undefined where the evolution has no circuits. */
export function resourcesOf(
  task: Task,
  protocol: Protocol,
  experiments: readonly Experiment[],
  warn: Warn,
): Resources | undefined {
  const { formulas } = task;
  const { plan, model, evolution, steps } = protocol;
  if (!formulas || !model) return undefined;
  const [first]: readonly (Experiment | undefined)[] = experiments;
  const bySource = formulas.sources.map(({ share }, source): Tally[] => {
    const logical = logicalByMoment(formulas, evolution, source, steps);
    if (first) return talliesOf(experiments[source], logical);
    const costs = qdriftCostsOf(formulas, source);
    return PARTS.map(() => ({ costs: (moment) => costs(moment * steps), logical, shots: shareOfShots(plan, share) }));
  });
  const { count, controlled } = STRATEGIES[evolution.control ?? "controlled"].preparations;
  return resourcesOfTallies(
    bySource,
    {
      qubits: formulas.problem.qubits + 1,
      circuits: countOf(formulas.sources) * bySource[0].length * protocol.plan.moments,
      randomized: !first || first.hardware.twirled,
      includesPreparation: formulas.sources.every(hasCircuit),
      // Echo verification undoes a preparation that the control does not undo by itself.
      preparations: { perCircuit: first?.verified ? 2 : count, controlled },
      durations: first?.compiled.durations ?? formulas.hardware.durations,
      stakes: stakesOf(task.target, protocol),
      faultTolerance: formulas.hardware.faultTolerance,
    },
    warn,
  );
}

/** What the counts cannot tell. */
interface Circumstances extends Pick<Resources, "qubits" | "circuits" | "includesPreparation" | "durations"> {
  /** Every shot has a circuit of its own. */
  readonly randomized: boolean;
  readonly preparations: { readonly perCircuit: number; readonly controlled: boolean };
  readonly stakes: Stakes;
  readonly faultTolerance: FaultTolerance;
}

/** The sources need not have equally many moments. `perCircuit` is of the one whose last test has most rotations, with its folds. */
export function resourcesOfTallies(bySource: readonly Tally[][], given: Circumstances, warn: Warn): Resources {
  const { qubits, randomized, includesPreparation, preparations, durations } = given;
  const tallies = bySource.flat();
  const fewerRotations = ({ costs, shots }: Tally) => -costs(shots.length - 1).rotations;
  const longest = leastBy(bySource, ([test]) => fewerRotations(test));
  const dearest = leastBy(longest, fewerRotations);
  const { synthesis, total: logical, surfaceCode } = faultTolerantCostsOf(tallies, dearest, given);

  const moments = dearest.shots.slice(1).map((_, k) => k + 1);
  const byKey = <T>(make: (key: (typeof KEYS)[number]) => T) =>
    Object.fromEntries(KEYS.map((key) => [key, make(key)])) as Record<(typeof KEYS)[number], T>;
  const shots = sum(tallies.map((tally) => sum(tally.shots)));
  return {
    qubits,
    circuits: randomized && shots > 0 ? shots : given.circuits,
    shots,
    includesPreparation,
    preparations: {
      ...preparations,
      total: preparations.perCircuit * sum(tallies.map((tally) => costOf(tally.shots, () => 1))),
    },
    durations,
    synthesis,
    logical,
    surfaceCode: surfaceCode(warn),
    perCircuit: {
      ...byKey((key) => moments.map((n) => largest(longest.map(({ costs }) => costs(n)[key])))),
      tGates: moments.map((n) => tGatesOf(dearest.logical(synthesis.tPerRotation)(n), synthesis.tPerRotation)),
    },
    total: {
      ...byKey((key) => sum(tallies.map((tally) => costOf(tally.shots, (n) => tally.costs(n)[key])))),
      tGates: tGatesOf(logical, synthesis.tPerRotation),
    },
  };
}
