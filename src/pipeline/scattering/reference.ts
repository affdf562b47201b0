// S by direct integration, which only a comparison uses: nothing is planned from it.
import { Complex } from "complex.js";
import { type Asymptotics, lowestThreshold, openAt } from "../../models/scattering/channels.js";
import { findSommerfeld, LARGEST_SOMMERFELD } from "../../models/scattering/charges.js";
import { BoxTooLargeError, type Collision } from "../../models/scattering/collision.js";
import { type PartialWaves, splitCollision } from "../../models/scattering/partial-waves.js";
import { radialIntegrator } from "../../models/scattering/radial.js";
import type { RadialReference, ScatteringPlan } from "../../results/scattering.js";
import { buildCollision, isCollisionSpec } from "../../study/catalog/collisions.js";
import { inputsOf } from "../../study/inputs.js";
import { checkStudy } from "../../study/parse.js";
import { evenlySpaced, largest } from "../../support/numbers.js";
import type { Warn } from "../../warnings/warning.js";

const CURVE_POINTS = 121;
/** Many partial waves get fewer points, since all of S is stored at each. */
const CURVE_ELEMENTS = 40_000;

/** S from that of all the channels, or from those of partial waves, which do not couple. */
export const joinBlocks = (blocks: readonly Complex[][][]): Complex[][] =>
  blocks.length === 1 ? blocks[0] : blocks.map(([[s]], a) => blocks.map((_, b) => (a === b ? s : Complex.ZERO)));

/** Values over the open channels, spread over all channels with null for the closed ones. */
export function overChannels<T>(
  system: Asymptotics,
  energy: number,
  of: (open: number, channel: number) => T,
): (T | null)[] {
  const open = openAt(system, energy);
  return system.channels.map((_, a) => (open.includes(a) ? of(open.indexOf(a), a) : null));
}

export const overPairs = (system: Asymptotics, energy: number, of: (i: number, j: number, from: number) => number) =>
  overChannels(system, energy, (i, a) => overChannels(system, energy, (j) => of(i, j, a))).map(
    (row) => row ?? system.channels.map(() => null),
  );

/** At the energies, and on a curve between them that is even in k. */
export function integrateDirectly(
  system: Collision | PartialWaves,
  energies: readonly number[],
  warn: Warn,
): RadialReference | undefined {
  const [low, high] = [Math.min(...energies), Math.max(...energies)];
  const floor = Math.min(...system.channels.map(({ threshold }) => threshold));
  const parts = splitCollision(system).flatMap(({ collision }) => collision.twoBody ?? []);
  const points =
    parts.length > 1 ? Math.min(CURVE_POINTS, Math.ceil(CURVE_ELEMENTS / parts.length ** 2)) : CURVE_POINTS;
  const curve = evenlySpaced(Math.sqrt(low - floor), Math.sqrt(high - floor), low < high ? points : 0)
    .slice(1, -1)
    .map((root) => floor + root ** 2)
    .filter((each) => system.channels.every(({ threshold }) => threshold !== each))
    .filter((each) => findSommerfeld(system, each) <= LARGEST_SOMMERFELD);
  const energy = [...new Set([...energies, ...curve])].sort((a, b) => a - b);
  try {
    const blocks = parts.map((part) => energy.map(radialIntegrator(part, [low, high])));
    const matrices = energy.map((_, k) => joinBlocks(blocks.map((block) => block[k])));
    const [re, im] = (["re", "im"] as const).map((part) =>
      matrices.map((s, k) => overPairs(system, energy[k], (i, j) => s[i][j][part])),
    );
    return { energy, re, im };
  } catch (error) {
    if (!(error instanceof BoxTooLargeError)) throw error;
    warn({ code: "no-direct-integration" });
    return undefined;
  }
}

/** The record's reference, integrated anew if it lacks one of these energies. */
export function extendReference(record: ScatteringPlan, energies: readonly number[], warn: Warn) {
  const { reference, potentialTable: table, collision } = record;
  if (!reference || energies.every((energy) => reference.energy.includes(energy))) return reference;
  const { hamiltonian } = checkStudy(record.study);
  if (!isCollisionSpec(hamiltonian) || hamiltonian.model !== "two-body") return reference;
  const { potential } = hamiltonian;
  if (!table && typeof potential === "object" && "table" in potential && typeof potential.table === "string") {
    warn({ code: "potential-table-missing", table: potential.table });
    return reference;
  }
  const all = [...energies, reference.energy[0], largest(reference.energy)];
  const spec = table ? { ...hamiltonian, potential: { table } } : hamiltonian;
  const built = buildCollision(spec, largest(all) - lowestThreshold(collision), inputsOf({}, warn));
  return integrateDirectly(built, all, warn) ?? reference;
}

/** The largest distance of an element from the reference, if that has the energy. */
export function measureDeviation(
  system: Asymptotics,
  { energy: known, re, im }: RadialReference,
  energy: number,
  s: Complex[][],
) {
  const k = known.indexOf(energy);
  const open = openAt(system, energy);
  if (k < 0) return null;
  return largest(
    open.flatMap((a, i) => open.map((b, j) => new Complex(re[k][a][b] ?? 0, im[k][a][b] ?? 0).sub(s[i][j]).abs())),
  );
}
