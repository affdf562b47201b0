// The plan of a collision: boxes and packets, then the grid and the steps, then the shots.

import { exactEvolution } from "../../evolution/exact.js";
import { type Grid, splitOperators } from "../../evolution/split-operator.js";
import type { Collision } from "../../models/scattering/collision.js";
import { splitCollision } from "../../models/scattering/partial-waves.js";
import type { ResolvedScattering } from "../../study/scattering.js";
import { InputError } from "../../support/errors.js";
import { sum } from "../../support/numbers.js";
import { formatWarning, type Warning } from "../../warnings/warning.js";
import type { Environment } from "../environment.js";
import type { PlannedStudy, Purpose } from "../observable.js";
import { planFunctionals } from "../planning/functional-shots.js";
import { type Evolved, evolveFunctionals } from "../planning/functionals.js";
import { countCovered, judged } from "./budget.js";
import { designPackets, type ProbeDesign } from "./design.js";
import { MOST_GRID_WORK, onGrid } from "./grid.js";
import type { ScatteringRecords } from "./observable.js";
import { exactMoments, listGoals } from "./readings.js";
import { describeCollision, nameProbes, recordProbes } from "./records.js";
import { integrateDirectly } from "./reference.js";
import { designResonance } from "./resonances.js";

/** A probe as it will be evolved. */
export interface EvolvedProbe extends ProbeDesign, Evolved {
  readonly grid?: Grid;
}

function evolveProbe(given: ProbeDesign, study: ResolvedScattering, prepares: boolean, env: Environment): EvolvedProbe {
  const { trotter, shots, hardware } = study;
  const { collision } = given;
  const { design = given, grid } =
    (trotter && collision.twoBody && onGrid(collision.twoBody, given, trotter.gridPoints)) || {};
  const { planned } = design.trials;
  const { timeStep, moments } = planned.probe;
  const idealPreparation = hardware.noise?.preparation === "ideal";
  const offered =
    grid && trotter ? splitOperators(grid, { ...trotter, prepares, idealPreparation }, env) : [exactEvolution("exact")];
  const search = {
    pinned: trotter?.steps,
    withShots: shots !== "exact",
    turns: grid ? (timeStep * grid.hamiltonian.kineticUnit * 4 ** grid.hamiltonian.gridQubits) / (2 * Math.PI) : 0,
    affordable: grid ? (2 * MOST_GRID_WORK) / (moments * sum(grid.sources.map(({ length }) => length))) : 0,
  };
  const functionals = { timeStep, moments, goals: listGoals(collision, planned, design) };
  return {
    ...design,
    grid,
    ...evolveFunctionals(functionals, offered, { moments: () => exactMoments(planned) }, search),
  };
}

export function findBoundLevels(
  { collision, definition }: ResolvedScattering,
  env: Environment,
): ReturnType<Collision["boundLevels"]> {
  const found = env.once(["levels and doubts", env.fingerprint(definition)], () => collision.boundLevels());
  for (const doubt of found.doubts) env.warn(doubt);
  return found;
}

/** As text, some gigabytes. */
const MANY_GATES = 1e8;

/** The boxes and steps are settled by emulation, whatever the command. */
export function planScattering(
  study: ResolvedScattering,
  { command, prepares = true }: Purpose,
  env: Environment,
): PlannedStudy<ScatteringRecords> {
  const { collision, request } = study;
  const twoBody = study.model === "two-body";
  if (request.energies.length + request.resonances.length === 0)
    throw new InputError(
      `scattering: give the ${twoBody ? "`energies`, or `resonances` to look for" : "`labEnergies` or `energies`"}`,
    );
  const designs = [
    ...designPackets(study, env),
    ...request.resonances.flatMap((each) => {
      const part = splitCollision(collision)[each.channel ?? 0].collision;
      return part.twoBody ? designResonance(part, part.twoBody, each, request.error) : [];
    }),
  ];
  const probes = designs.map((design, k) => {
    env.progress?.("evolution", k / designs.length);
    return evolveProbe(design, study, prepares, env);
  });
  env.progress?.("evolution", 1);
  const coverage = countCovered(collision, request, request.resonances.length);
  const key = env.fingerprint([study.written, study.definition]);
  const names = nameProbes(probes);
  const { sources, ...functionals } = planFunctionals(probes, { shots: study.shots, coverage, error: request.error });
  const verdicts: Warning[] = [];
  return {
    ...functionals,
    sources: sources.map((source) => ({
      ...source,
      key,
      stream: `shots ${names[source.place.probe]} ${source.place.source}`,
    })),
    identity: probes.map(({ trials }) => trials.planned.probe),
    describe(batches, resources) {
      const inspection = describeCollision(study, findBoundLevels(study, env), env.warned);
      const reference =
        twoBody && study.reference && request.energies.length > 0
          ? integrateDirectly(collision, request.energies, env.warn)
          : undefined;
      const { oneQubit = [], twoQubit = [] } = resources?.perCircuit ?? {};
      const gates =
        ((sum(oneQubit) + sum(twoQubit)) * sum(batches.map(({ shots }) => shots.length * (shots[0].length - 1)))) /
        oneQubit.length;
      if (command === "export" && gates > MANY_GATES) env.warn({ code: "large-export", gates });
      const record = { ...recordProbes(inspection, study, probes, batches), resources, reference };
      return { ...judged(record, (warning) => verdicts.push(warning)), verdicts: verdicts.map(formatWarning) };
    },
    judge(record) {
      for (const verdict of verdicts) env.warn(verdict);
      return record;
    },
  };
}
