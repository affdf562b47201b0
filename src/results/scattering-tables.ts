import { writeColumns, writeCsv } from "../formats/text/table.js";
import type { ScatteringPlan, ScatteringResult } from "./scattering.js";
import type { Tables } from "./table-set.js";

/** One row for each energy and each pair of open channels. What belongs to one channel stands on the diagonal's rows. */
function writeMatrix({ scattering: s, collision: { channels } }: ScatteringResult): string {
  const rows = s.energy.flatMap((_, k) =>
    s.re[k].flatMap((row, a) => row.flatMap((re, b) => (re === null || (s.angle && a !== b) ? [] : [{ k, a, b }]))),
  );
  const byEnergy = (values?: readonly unknown[]) => values && rows.map(({ k }) => values[k]);
  const byChannel = (values: typeof s.phase) => rows.map(({ k, a, b }) => (a === b ? values[k][a] : null));
  const byPair = (values: typeof s.re) => rows.map(({ k, a, b }) => values[k][a][b]);
  return writeColumns({
    energy: byEnergy(s.energy),
    lab_energy: byEnergy(s.labEnergy),
    from: rows.map(({ a }) => a),
    to: rows.map(({ b }) => b),
    l: s.angle && rows.map(({ a }) => channels[a].l),
    j: channels[0].j ? rows.map(({ a }) => channels[a].j) : undefined,
    re: byPair(s.re),
    im: byPair(s.im),
    band: byEnergy(s.band),
    phase: byChannel(s.phase),
    phase_band: byChannel(s.phaseBand),
    inelasticity: byChannel(s.inelasticity),
    eigenphase: byChannel(s.eigenphase),
    mixing_angle: s.mixingAngle.some((angle) => angle !== null) ? byEnergy(s.mixingAngle) : undefined,
    cross_section: byPair(s.crossSection),
    breakup_cross_section: byEnergy(s.breakupCrossSection),
    box: byEnergy(s.systematics.box),
    window: byEnergy(s.systematics.window),
    basis: byEnergy(s.systematics.basis),
    unitarity_defect: byEnergy(s.unitarityDefect),
    deviation: byEnergy(s.deviation),
    noise_bias: byEnergy(s.noiseBias),
  });
}

function writeAngles({ scattering: s }: ScatteringResult): string {
  const { angle = [] } = s;
  return writeColumns({
    energy: s.energy.flatMap((energy) => angle.map(() => energy)),
    angle: s.energy.flatMap(() => angle),
    differential: s.differential?.flat(),
    differential_band: s.differentialBand?.flat(),
    differential_systematic: s.differentialSystematic?.flat(),
    rutherford: s.rutherford?.flat(),
    analysing_power: s.analysingPower?.flat(),
    analysing_power_band: s.analysingPowerBand?.flat(),
    analysing_power_systematic: s.analysingPowerSystematic?.flat(),
  });
}

function writeResonances({ scattering }: ScatteringResult): string {
  const poles = scattering.resonances.map(({ systematics: { box, window, basis }, ...each }) => [
    ...[each.energy, each.energyBand, each.width, each.widthBand],
    ...[box, window, basis],
  ]);
  return writeCsv(["energy", "energy_band", "width", "width_band", "box", "window", "basis"], poles);
}

function writeMoments({ probes, moments }: ScatteringResult): string {
  const rows = probes.flatMap(({ planned, uncertainty }, p) =>
    moments[p].flatMap(({ re, im }, k) =>
      re.map((_, n) => [p, k, n, n * planned.probe.timeStep, re[n], im[n], uncertainty[k].shots[n]]),
    ),
  );
  return writeCsv(["probe", "source", "n", "time", "re", "im", "shots"], rows);
}

export const SCATTERING_TABLES: Tables<ScatteringResult> = {
  "scattering.csv": (result) => result.scattering.energy.length > 0 && (() => writeMatrix(result)),
  "angular.csv": (result) => Boolean(result.scattering.differential?.length) && (() => writeAngles(result)),
  "resonances.csv": (result) => result.scattering.resonances.length > 0 && (() => writeResonances(result)),
  "moments.csv": (result) => () => writeMoments(result),
};

/** Without circuits, the shots of every source. */
export function writeProbeShots({ probes }: ScatteringPlan): string {
  const rows = probes.flatMap(({ uncertainty }, p) =>
    uncertainty.flatMap(({ shots }, k) => shots.slice(1).map((count, n) => [p, k, n + 1, count])),
  );
  return writeCsv(["probe", "source", "n", "shots"], rows);
}
