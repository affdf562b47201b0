// Chooses each probe's box, basis and time step, by enlarging them until the reading no longer moves.
import {
  type Box,
  BoxTooLargeError,
  type Collision,
  checkSize,
  type Spectra,
  type Wave,
} from "../../models/scattering/collision.js";
import { energyRangesOf, packetFor, sourcesOf, topOf } from "../../models/scattering/packets.js";
import { splitCollision } from "../../models/scattering/partial-waves.js";
import { momentsOfLines } from "../../numerics/moments.js";
import type { Probe, Systematics, Trial, Trials } from "../../results/scattering.js";
import type { ResolvedScattering } from "../../study/scattering.js";
import { remembered } from "../../support/memo.js";
import type { Environment } from "../environment.js";
import { estimateSystematics } from "./readings.js";

export interface NamedWave {
  readonly name: string;
  readonly wave: Wave;
}

/** A probe whose box is settled, with the trials that say how well. */
export interface ProbeDesign {
  /** What it is evolved in: the whole collision, or the partial wave `channel`. */
  readonly collision: Collision;
  readonly channel?: number;
  readonly trials: Trials;
  readonly waves: readonly NamedWave[];
  /** The highest energy that matters to it. */
  readonly top: number;
  /** Those that it is read at. */
  readonly energies: readonly number[];
  /** How far each reading may be off. */
  readonly error: number;
}

/** The box, window and basis are each to move a reading by no more than this fraction of its error. */
export const SYSTEMATIC_SHARE = 0.1;
const LONGER = 1.35;
const FINER = 1.2;
const MOST_STRETCHES = 12;
const MOST_REFINEMENTS = 4;
const MOST_MOMENTS = 100_000;

/** The probe's exact moments, from its sources' spectra. */
export function trialFrom<P extends Probe>(
  probe: P,
  waves: readonly NamedWave[],
  { states, full, free }: Spectra,
): Trial<P> {
  const without = probe.kind === "packet" ? free() : [];
  const sources = full.map(({ strength, lines }, k) => ({
    name: waves[k].name,
    strength,
    exact: momentsOfLines(lines, probe.timeStep, probe.moments),
    free:
      without[k] &&
      momentsOfLines(
        { ...without[k].lines, weight: without[k].lines.weight.map((weight) => weight * without[k].strength) },
        probe.timeStep,
        probe.moments,
      ),
  }));
  return { probe, states, sources };
}

/** On finite elements. The matrix is applied as a matrix, never as Pauli strings. */
export function tryProbe<P extends Probe>(
  collision: Collision,
  probe: P,
  waves: readonly NamedWave[],
  box: Box,
): Trial<P> {
  checkSize(probe.moments, MOST_MOMENTS, "moments");
  const sources = waves.map(({ wave }) => wave);
  return trialFrom(probe, waves, collision.spectra(box, sources, probe));
}

/** Or else the last that could be tried. */
function firstThatPasses(passes: (step: number) => boolean, first: number, last: number): number {
  for (let step = first; step <= last; step++)
    try {
      if (passes(step)) return step;
    } catch (fault) {
      if (fault instanceof BoxTooLargeError && step > first) return step - 1;
      throw fault;
    }
  return last;
}

/** Stretches the box, or refines the basis, while that moves a reading by more than its share of the error. */
export function settled(
  collision: Collision,
  trialAt: (stretch: number, fineness: number) => Trial,
  { energies, error }: Pick<ProbeDesign, "energies" | "error">,
  { mayStretch, mayRefine }: { mayStretch: boolean; mayRefine: boolean },
): Trials {
  const at = remembered((longer: number, finer: number) => trialAt(LONGER ** longer, FINER ** finer));
  const exceeds = (trials: Trials, ...causes: (keyof Systematics)[]) =>
    energies.some((energy) => {
      const moves = estimateSystematics(collision, trials, energy);
      return causes.some((cause) => moves[cause] > SYSTEMATIC_SHARE * error);
    });
  /** Without the finer basis, which is the costliest trial, while only the box is in question. */
  const boxesAt = (longer: number, finer: number): Trials => ({
    planned: at(longer, finer),
    otherBasis: at(longer, finer),
    longerBox: at(longer + 1, finer),
  });
  const trialsAt = (longer: number, finer: number) => ({ ...boxesAt(longer, finer), planned: at(longer, finer + 1) });
  // A coarse basis also shows as a change with the box, so it is mended first.
  let finer = mayRefine ? firstThatPasses((k) => !exceeds(trialsAt(0, k), "basis"), 0, MOST_REFINEMENTS) : 0;
  const longer = mayStretch
    ? firstThatPasses((k) => !exceeds(boxesAt(k, finer), "box", "window"), 0, MOST_STRETCHES)
    : 0;
  if (mayRefine) finer = firstThatPasses((k) => !exceeds(trialsAt(longer, k), "basis"), finer, MOST_REFINEMENTS);
  return trialsAt(longer, finer);
}

/** Three bodies cost too much to enlarge in rounds, so they get one ample box, whatever the error. */
const THREE_BODY = { tolerance: 1e-4, stretch: 1.15 };

/** One packet for each range of the energies, in each partial wave. */
export function designPackets(study: ResolvedScattering, env: Environment): ProbeDesign[] {
  const { request, definition } = study;
  const { error, box } = request;
  const twoBody = study.model === "two-body";
  const tolerance = twoBody ? Math.min(0.01, SYSTEMATIC_SHARE * error) : THREE_BODY.tolerance;
  const first = twoBody || box ? 1 : THREE_BODY.stretch;
  const ranges = energyRangesOf(study.collision, request.energies).flatMap((range) =>
    splitCollision(study.collision).map((part) => ({ range, ...part })),
  );
  return ranges.map(({ range, collision, channel }, k): ProbeDesign => {
    const energies = request.energies.filter((energy) => energy >= range[0] && energy <= range[1]);
    const packetAt = (stretch: number) =>
      packetFor(collision, range, { tolerance, incoming: !twoBody, stretch: first * stretch, length: box });
    const top = topOf(collision, packetAt(1).profiles, twoBody ? 1.5 : 0.7);
    const trialAt = (stretch: number, fineness: number) => {
      const packet = packetAt(stretch);
      return tryProbe(collision, packet, sourcesOf(packet), { length: packet.length, energy: top, fineness });
    };
    env.progress?.("boxes", k / ranges.length);
    const trials = env.once(["packet", env.fingerprint(definition), k], () =>
      settled(collision, trialAt, { energies, error }, { mayStretch: twoBody && !box, mayRefine: twoBody }),
    );
    env.progress?.("boxes", (k + 1) / ranges.length);
    const { probe } = trials.planned;
    return { collision, channel, trials, waves: probe.kind === "packet" ? sourcesOf(probe) : [], top, energies, error };
  });
}
