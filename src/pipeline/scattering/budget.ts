// The band of each reading from its own coefficients, and whether a plan does what was asked.
import { type Asymptotics, openAt } from "../../models/scattering/channels.js";
import type { Packet } from "../../models/scattering/packets.js";
import { restrictTo } from "../../models/scattering/partial-waves.js";
import type { Decay } from "../../models/scattering/well.js";
import type { Moments } from "../../numerics/moments.js";
import type { ProbeMoments, ProbeRecord, ScatteringPlan, Systematics, Trial } from "../../results/scattering.js";
import { bandOf, type Coverage, evaluate } from "../../spectral/scattering/linear-form.js";
import { logarithmBand } from "../../spectral/scattering/windows.js";
import { InputError } from "../../support/errors.js";
import { exceeds, formatNumber, largest, leastBy, sum } from "../../support/numbers.js";
import type { Warn } from "../../warnings/warning.js";
import { decayForms, estimateSystematics, exactMoments, isPacket, sMatrixForms } from "./readings.js";
import { joinBlocks, measureDeviation } from "./reference.js";

type Unjudged = Omit<ScatteringPlan, "budget">;

/** The bands hold for every distinct element of S and both amplitudes of every resonance at once. */
export function countCovered(
  system: Asymptotics,
  { energies, angles, confidence }: Pick<Unjudged["target"], "energies" | "angles" | "confidence">,
  resonances: number,
): Coverage {
  const elements = energies
    .map((energy) => openAt(system, energy).length)
    .map((open) => (angles ? open : (open * (open + 1)) / 2));
  return { quantities: sum(elements) + 2 * resonances, confidence };
}

export const listDecays = ({ probes }: Unjudged): ProbeRecord[] => probes.filter(({ planned }) => !isPacket(planned));

const coverageIn = (record: Unjudged) => countCovered(record.collision, record.target, listDecays(record).length);

/** The forms of S that one packet gives at the energy, and the widest band among them. */
function boundPacket(record: Unjudged, index: number, energy: number, coverage: Coverage) {
  const probe = record.probes[index];
  const system = restrictTo(record.collision, probe);
  const forms = sMatrixForms(system, probe.planned as Trial<Packet>, energy);
  const bands = forms.flatMap((row, i) => row.slice(i).map((form) => bandOf(form, probe.uncertainty, coverage)));
  const { evolution, shots } = leastBy(bands, (band) => -band.evolution - band.shots);
  return {
    evolution,
    shots,
    band: evolution + shots,
    systematics: estimateSystematics(system, probe, energy),
    read: (moments: ProbeMoments) => forms.map((row) => row.map((form) => evaluate(form, moments[index]))),
  };
}

/** For each of the target's energies: how S is read, and its widest band. `parts` has each partial wave's. */
export function boundElements(record: Unjudged) {
  const { collision, probes, target } = record;
  const coverage = coverageIn(record);
  const ranges = probes.map(({ planned }) => (isPacket(planned) ? planned.probe.energies : undefined));
  const waves = target.angles ? [...collision.channels.keys()] : [undefined];
  return target.energies.map((energy) => {
    const parts = waves.map((channel) => {
      const index = ranges.findIndex(
        (range, p) => range && energy >= range[0] && energy <= range[1] && probes[p].channel === channel,
      );
      if (index >= 0) return boundPacket(record, index, energy, coverage);
      const served = ranges.flatMap((range) =>
        range ? [[...new Set(range)].map((end) => formatNumber(end, 7)).join(" to ")] : [],
      );
      throw new InputError(
        `no packet was sent for the energy ${formatNumber(energy, 7)}; the moments serve ${[...new Set(served)].join(", ") || "none"}`,
      );
    });
    const { evolution, shots, band } = leastBy(parts, (part) => -part.band);
    return {
      energy,
      parts,
      evolution,
      shots,
      band,
      systematics: byCause((cause) => largest(parts.map(({ systematics }) => systematics[cause]))),
      read: (moments: ProbeMoments) => joinBlocks(parts.map(({ read }) => read(moments))),
    };
  });
}

export type BoundedMatrix = ReturnType<typeof boundElements>[number];

/** On Γ, given the amplitudes that these moments show. Infinite where one of them may be 0. */
export function boundWidth(
  record: Unjudged,
  { planned, uncertainty }: ProbeRecord,
  moments: readonly Moments[],
): number {
  const { forms, interval } = decayForms(planned.probe as Decay);
  const logarithms = forms.map((form) => {
    const { evolution, shots } = bandOf(form, uncertainty, coverageIn(record));
    return logarithmBand(evaluate(form, moments), evolution + shots);
  });
  return (2 * sum(logarithms)) / interval;
}

const CAUSES = ["box", "window", "basis"] as const;
export const byCause = <T>(of: (cause: keyof Systematics) => T) =>
  Object.fromEntries(CAUSES.map((cause) => [cause, of(cause)])) as Record<keyof Systematics, T>;

/** Whether one of them is over the error. */
function checkSystematics(record: Unjudged, moves: Systematics, error: number, what: string, warn: Warn): boolean {
  const cause = leastBy(CAUSES, (each) => -moves[each]);
  if (moves[cause] <= error / 2) return false;
  const { box, gridPoints } = record.study.scattering ?? {};
  warn({
    code: "systematic-over-target",
    cause,
    what,
    moves: moves[cause],
    threeBody: record.collision.model !== "two-body",
    onGrid: record.evolution.method === "trotter",
    pinned: Boolean(cause === "basis" ? gridPoints : box),
  });
  return exceeds(moves[cause], error);
}

/** How far exact moments leave S from the direct integration. It warns where the systematics do not account for that. */
function checkReference(record: Unjudged, elements: ReturnType<typeof boundElements>, warn: Warn): number | undefined {
  const { collision, reference, probes, target } = record;
  const exact = probes.map(({ planned }) => exactMoments(planned));
  const known = elements.flatMap(({ energy, read, systematics }) => {
    const s = read(exact);
    const deviation = reference && measureDeviation(collision, reference, energy, s);
    return typeof deviation === "number" ? [{ energy, deviation, moved: sum(Object.values(systematics)) }] : [];
  });
  if (known.length === 0) return undefined;
  const off = known.filter(
    ({ deviation, moved }) =>
      deviation > target.error / 2 + 3 * moved || (deviation > target.error && moved < target.error / 2),
  );
  if (off.length > 0) {
    const { energy, deviation } = leastBy(off, (each) => -each.deviation);
    warn({ code: "packets-unresolved", energy, count: off.length, deviation });
  }
  return largest(known.map(({ deviation }) => deviation));
}

/** Whatever the error, a last wave with a larger |S − 1| shows in the cross section. */
const NOTICEABLE = 0.02;

/** Warns where the last l still scatters by more than the error, by exact moments, so that no noise is taken for it. */
function checkLastWave(
  { collision: { channels }, target, probes }: Unjudged,
  elements: readonly BoundedMatrix[],
  warn: Warn,
): void {
  if (!target.angles || elements.length === 0) return;
  const { l } = channels[channels.length - 1];
  const exact = probes.map(({ planned }) => exactMoments(planned));
  const sizes = elements.map(({ energy, read }) => ({
    energy,
    size: largest(read(exact).map((row, a) => (channels[a].l === l ? row[a].sub(1).abs() : 0))),
  }));
  const worst = leastBy(sizes, ({ size }) => -size);
  if (worst.size > Math.min(target.error, NOTICEABLE)) warn({ code: "last-wave-matters", l, ...worst });
}

/** Adds the budget, and warns where it misses the target or leaves much out. */
export function judged<Given extends Unjudged>(record: Given, warn: Warn, elements = boundElements(record)) {
  const { target, collision } = record;
  const most = (of: (each: (typeof elements)[number]) => number) => Math.max(0, largest(elements.map(of)));
  const total = most(({ band }) => band);
  const has = { shots: record.plan.shots > 0, steps: record.evolution.method !== "exact" };
  const misses = (what: string, band: number, error: number) => {
    if (exceeds(band, error)) warn({ code: "band-over-target", what, band, error, ...has });
    return exceeds(band, error);
  };
  const deviation = checkReference(record, elements, warn);
  checkLastWave(record, elements, warn);
  const missed = [misses("S", total, target.error), exceeds(deviation ?? 0, target.error)];
  const worst = elements.length > 0 && leastBy(elements, ({ systematics }) => -largest(Object.values(systematics)));
  if (worst)
    missed.push(
      checkSystematics(record, worst.systematics, target.error, `S at the energy ${formatNumber(worst.energy)}`, warn),
    );
  for (const probe of listDecays(record)) {
    const { energy } = probe.planned.probe as Decay;
    const what = `the width at ${formatNumber(energy)}`;
    missed.push(
      misses(what, boundWidth(record, probe, exactMoments(probe.planned)), probe.error),
      checkSystematics(record, estimateSystematics(collision, probe, energy), probe.error, what, warn),
    );
  }
  const budget: ScatteringPlan["budget"] = {
    evolution: most(({ evolution }) => evolution),
    shots: most(({ shots }) => shots),
    total,
    met: !missed.includes(true),
    evolutionIs: record.evolution.method === "exact" ? "exact" : "measured",
    shotsIs: record.study.mitigation?.length ? "estimated" : "bound",
    systematics: byCause((cause) => most(({ systematics }) => systematics[cause])),
    deviation,
  };
  return { ...record, budget };
}
