// Moments that were measured elsewhere, joined to the plan that asked for them.

import { readCounts } from "../../formats/measurements/counts.js";
import { decodeText } from "../../formats/text/text.js";
import type { Reading } from "../../noise/estimate.js";
import { type Counted, poolInstances } from "../../noise/pooling.js";
import { amendWarnings } from "../../results/warning-codes.js";
import { InputError } from "../../support/errors.js";
import { sum } from "../../support/numbers.js";
import { logWarnings, type Warn, type Warning } from "../../warnings/warning.js";
import type { Observable, Place, PlanRecord, Records } from "../observable.js";
import { estimateSource, warnOfLost } from "./emulate.js";
import { poolSites } from "./site-counts.js";

/** What `read` finds, in place of the circuits and of any emulated moments. */
function joinToPlan<R extends Records>(
  planned: R["plan"],
  read: (warn: Warn) => ReturnType<Observable<R>["readTable"]>,
  tell?: Warn,
): R["measurement"] {
  const notes: Warning[] = [];
  const log = logWarnings((note) => notes.push(note));
  log.warn({ code: "device-noise" });
  const { measured, shots } = read(log.warn);
  for (const note of notes) tell?.(note);
  const ofExport = ["circuits", "fingerprint", "verified", "basisStates", "estimator", "estimators"];
  const joined: PlanRecord = { ...planned, ...measured };
  return Object.assign(Object.fromEntries(Object.entries(joined).filter(([key]) => !ofExport.includes(key))), {
    format: "fourier-moments/measurement",
    ...amendWarnings(planned, notes),
    plan: { ...joined.plan, shots },
    noise: undefined,
  });
}

/** From the counts of the manifest's circuits, by name or in its order, or from Qiskit's or Braket's results. */
export function joinCounts<R extends Records>(
  observable: Observable<R>,
  manifest: R["manifest"] & R["plan"],
  counts: unknown,
  tell?: Warn,
): R["measurement"] {
  const { circuits, verified, fingerprint, basisStates } = manifest;
  const sources = observable.listSources(manifest);
  if (sources.some(({ estimator }) => estimator.overheads) && !circuits.every(({ sign }) => sign))
    throw new InputError("the manifest is of error cancellation, and so each of its circuits needs its sign");
  const placeKey = ({ probe = 0, source = 0 }: Place) => `${probe} ${source}`;
  const byPlace = new Map(sources.map((source, k) => [placeKey(source), k]));
  const owners = circuits.map((circuit) => byPlace.get(placeKey(circuit)) ?? 0);
  const [
    {
      estimator: { sites },
    },
  ] = sources;
  const expected = {
    whole: sites !== undefined,
    names: circuits.map(({ name }) => name),
    qubits: owners.map((k) => sources[k].qubits),
    layouts: circuits.map(({ layout }) => layout),
    verified,
    fingerprint,
  };
  const read = (warn: Warn) => {
    const counted = readCounts(counts, expected, warn).map((each, k) => ({ ...each, sign: circuits[k].sign }));
    const keys = circuits.map(({ moment, role, fold }, k) => [owners[k], moment, role, fold].join());
    const withRoles = counted.map((each, k) => ({ ...each, role: circuits[k].role }));
    const bySite = sites
      ? poolSites(keys, withRoles, { sites, basisStates }, warn)
      : [poolInstances(keys, counted, warn)];
    const estimates = bySite.flatMap(estimateFrom);
    warnOfLost(estimates, warn);
    return { measured: observable.join(manifest, estimates), shots: sum(counted.map((each) => each.shots)) };
  };
  const estimateFrom = (pooled: readonly Counted[]) => {
    const readings = sources.map(({ estimator }) => estimator.families.map((): Reading[] => [[1, 0]]));
    const shots = sources.map(({ estimator }) => estimator.families.map(() => [0]));
    circuits.forEach(({ moment, role, fold }, k) => {
      const family = sources[owners[k]].estimator.families.findIndex(
        (each) => each.role === role && each.fold === fold,
      );
      readings[owners[k]][family][moment] = pooled[k].reading;
      shots[owners[k]][family][moment] = pooled[k].shots;
    });
    return sources.map((source, k) => estimateSource(source, readings[k], shots[k]));
  };
  return joinToPlan<R>(manifest, read, tell);
}

export const joinTable = <R extends Records>(
  observable: Observable<R>,
  planned: R["plan"],
  table: Uint8Array | string,
  tell?: Warn,
): R["measurement"] => joinToPlan<R>(planned, (warn) => observable.readTable(planned, decodeText(table), warn), tell);
