import { ORDERINGS } from "../circuits/formula.js";
import { writeColumns } from "../formats/text/table.js";
import type { FittedLine } from "../spectral/line-fit/fit.js";
import { CHANNEL_TABLES } from "./channel-tables.js";
import type { Photoabsorption } from "./photoabsorption.js";
import type { Tables } from "./table-set.js";
import type { PlanResult, RunResult } from "./types.js";

export const RESPONSE_TABLES: Tables<RunResult> = {
  "spectrum.csv": (result) => () => writeSpectrum(result),
  "moments.csv": (result) => () => writeMoments(result),
  "lines.csv": ({ lines }) => lines && (() => writeLines(lines)),
  "photoabsorption.csv": ({ photoabsorption }) => photoabsorption && (() => writePhotoabsorption(photoabsorption)),
  ...CHANNEL_TABLES,
  "histogram.csv": ({ histogram }) => histogram && (() => writeHistogram(histogram)),
};

export const writePhotoabsorption = ({ basisError, ...columns }: Photoabsorption): string =>
  writeColumns({ ...columns, basis_error: basisError });

const writeSpectrum = ({ spectrum, noise, basisError }: RunResult): string =>
  writeColumns({
    energy: spectrum.energy,
    value: spectrum.value,
    lower: spectrum.value.map((value) => value - spectrum.band),
    upper: spectrum.value.map((value) => value + spectrum.band),
    exact: spectrum.exact,
    basis_error: basisError?.value,
    ...noise?.curves,
  });

function writeMoments({ moments, plan, reference, uncertainty, evolution }: RunResult): string {
  const n = [...moments.re.keys()];
  const { order, ordering, steps } = evolution;
  const formula = order &&
    ordering && {
      order: n.map(() => order),
      ordering: n.map(() => ORDERINGS.indexOf(ordering)),
      steps: n.map(() => steps),
    };
  return writeColumns({
    n,
    time: plan.walk ? undefined : n.map((index) => index * plan.timeStep),
    re: moments.re,
    im: moments.im,
    shots: uncertainty.shots,
    exact_re: reference?.moments.re.slice(0, n.length),
    exact_im: reference?.moments.im.slice(0, n.length),
    ...formula,
  });
}

const writeHistogram = ({ edges, value, lower, upper }: NonNullable<RunResult["histogram"]>): string =>
  writeColumns({ from: edges.slice(0, -1), to: edges.slice(1), value, lower, upper });

function writeLines(lines: readonly FittedLine[]): string {
  const optional = (of: (line: FittedLine) => number | undefined) =>
    lines.some((line) => of(line) !== undefined) ? lines.map(of) : undefined;
  return writeColumns({
    energy: lines.map((line) => line.energy),
    energy_error: lines.map((line) => line.energyError),
    weight: lines.map((line) => line.weight),
    weight_error: lines.map((line) => line.weightError),
    width_limit: lines.map((line) => line.widthLimit),
    evolution_energy_shift: optional((line) => line.evolutionShift?.energy),
    evolution_weight_shift: optional((line) => line.evolutionShift?.weight),
    noise_energy_shift: optional((line) => line.noiseShift?.energy),
    noise_weight_shift: optional((line) => line.noiseShift?.weight),
  });
}

/** One row for each moment's Hadamard test. */
export function writeResourceTable({ plan, resources }: PlanResult): string {
  const shots = plan.shotsPerCircuit.slice(1);
  return writeColumns({ n: shots.map((_, k) => k + 1), shots, ...resources?.perCircuit });
}
