// Moments that were measured elsewhere, joined to the plan that asked for them.

import { readCounts } from "../../formats/measurements/counts.js";
import { readMomentsTable } from "../../formats/measurements/moments-table.js";
import { decodeText } from "../../formats/text/text.js";
import { type Estimate, type Estimator, estimate, type Reading } from "../../noise/estimate.js";
import { type Counted, poolInstances } from "../../noise/pooling.js";
import { lostAmong } from "../../results/stored.js";
import type { Manifest, Measurement } from "../../results/types.js";
import { directed } from "../../spectral/mixture.js";
import type { WrittenBy } from "../../study/resolve.js";
import { InputError, type Warn } from "../../support/errors.js";
import { sum } from "../../support/numbers.js";
import { combined, mixEstimates } from "./combine.js";
import { warnOfLost } from "./noisy.js";

type Planned = Omit<Measurement, "moments">;

export const DEVICE_NOTE =
  "the band covers the method's errors and the shots, not the noise of the device that measured these moments";

function joined(
  planned: Planned,
  measured: Pick<Measurement, "moments" | "uncertainty" | "channels">,
  total: number,
  notes: readonly string[],
  onWarning?: Warn,
): Measurement {
  const {
    circuits: _circuits,
    fingerprint: _fingerprint,
    verified: _verified,
    estimator: _estimator,
    estimators: _estimators,
    ...rest
  } = planned as Planned & Partial<Manifest>;
  const count = measured.moments.re.length - 1;
  for (const note of notes) onWarning?.(note);
  return {
    ...rest,
    format: "fourier-moments/measurement",
    warnings: [...new Set([...planned.warnings, ...notes])],
    plan: {
      ...planned.plan,
      moments: count,
      shots: total,
      shotsPerCircuit: planned.plan.shotsPerCircuit.slice(0, count + 1),
    },
    ...measured,
    noise: undefined,
  };
}

interface Listed {
  readonly probe?: number;
  readonly source?: number;
  readonly moment: number;
  readonly role: string;
  readonly fold: number;
}

/** Pools the instances of each circuit, and gives the moments of any one source from them. */
export function estimatesFrom(circuits: readonly Listed[], counted: readonly Counted[], warn: Warn) {
  const keys = circuits.map(({ probe, source, moment, role, fold }) => [probe, source, moment, role, fold].join());
  const pooled = poolInstances(keys, counted, warn);
  return (estimator: Estimator, ofSource: number, ofProbe = 0): Estimate => {
    const readings = estimator.families.map((): Reading[] => [[1, 0]]);
    const shots = estimator.families.map(() => [0]);
    circuits.forEach(({ probe = 0, source = 0, moment, role, fold }, k) => {
      if (probe !== ofProbe || source !== ofSource) return;
      const family = estimator.families.findIndex((each) => each.role === role && each.fold === fold);
      readings[family][moment] = pooled[k].reading;
      shots[family][moment] = pooled[k].shots;
    });
    return estimate(estimator, readings, shots);
  };
}

/** From the counts of the manifest's circuits, by name or in its order, or from Qiskit's or Braket's results. */
export function fromCounts(manifest: Manifest, counts: unknown, { onWarning }: { onWarning?: Warn } = {}): Measurement {
  const { circuits, estimator, verified, fingerprint, qubits = 0 } = manifest;
  const notes = [DEVICE_NOTE];
  const counted = readCounts(
    counts,
    {
      names: circuits.map(({ name }) => name),
      qubits: qubits + 1,
      verified,
      fingerprint,
      layouts: circuits.map(({ layout }) => layout),
    },
    (note) => notes.push(note),
  );
  const estimateOf = estimatesFrom(circuits, counted, (note) => notes.push(note));
  const bySource = (manifest.sources ?? [{ direction: 1 }]).map(({ direction }, source) => {
    const found = estimateOf(manifest.estimators?.[source] ?? estimator, source);
    return { ...found, moments: directed(found.moments, direction) };
  });
  warnOfLost(
    mixEstimates(
      bySource.map(() => 1),
      bySource,
    ),
    (note) => notes.push(note),
  );
  return joined(manifest, combined(manifest, bySource), sum(counted.map(({ shots }) => shots)), notes, onWarning);
}

/** From a table with the columns n, re, im and optionally shots. */
export function fromMomentsTable(
  planned: Planned,
  table: Uint8Array | string,
  { onWarning }: { onWarning?: Warn } = {},
): Measurement {
  const notes = [DEVICE_NOTE];
  const { moments, shots, times } = readMomentsTable(decodeText(table), (note) => notes.push(note));
  const { plan, uncertainty } = planned;
  const count = moments.re.length - 1;
  if (count > plan.moments)
    throw new InputError(
      `the table has ${count} moments and the plan only ${plan.moments}; pin plan.timeStep and plan.moments to those that were measured`,
    );
  if (times && !plan.walk && Math.abs(times[count] / count - plan.timeStep) > 1e-6 * plan.timeStep)
    throw new InputError(
      `the table's time step is ${times[count] / count} and the plan's ${plan.timeStep}; pin plan.timeStep to the one that was measured`,
    );
  if (!shots) notes.push("the table has no shots column, so the plan's shots are assumed");
  const used = shots ?? uncertainty.shots.slice(0, count + 1);
  const lost = lostAmong(moments, used, planned);
  warnOfLost({ lost }, (note) => notes.push(note));
  const exact = used.filter((count, n) => n > 0 && count === 0).length - lost.length;
  if (exact > 0 && (plan.shots > 0 || sum(used) > 0))
    notes.push(`${exact} moments have 0 shots, and are taken as exact`);
  if (planned.channels)
    notes.push(
      "a table of moments holds only the total, so there are no channels; reconstruct those from counts or from result.json",
    );
  return joined(
    planned,
    { moments, uncertainty: { ...uncertainty, shots: used, lost }, channels: undefined },
    Math.round((plan.walk ? 1 : 2) * sum(used)),
    notes,
    onWarning,
  );
}

/** The run that wrote a table, if that is one of ours. */
export function writerOf(table: string): WrittenBy | undefined {
  const { ours, moments, times, formula } = readMomentsTable(table, () => {});
  return ours ? { timeStep: times?.[1], moments: moments.re.length - 1, formula } : undefined;
}
