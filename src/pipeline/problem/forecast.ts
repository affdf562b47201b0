// Refusals that need only counts, and so come before the work of reading a file or of searching for symmetries.

import { checkDimension } from "../../backends/choose.js";
import { gunzipped } from "../../formats/containers/packed.js";
import { isFcidump } from "../../formats/interactions/fcidump.js";
import { readFcidumpHeader } from "../../formats/interactions/fcidump-header.js";
import { countLines } from "../../formats/text/sizes.js";
import { decodeText } from "../../formats/text/text.js";
import { chooseActiveSpace } from "../../models/active-space.js";
import { binomial } from "../../numerics/special.js";
import { isBinary } from "../../study/catalog/file-kinds.js";
import type { Study } from "../../study/schema/study.js";
import { InputError, TooLargeError } from "../../support/errors.js";
import { LIMITS } from "../../support/limits.js";
import { formatNumber } from "../../support/numbers.js";
import { MOST_SEARCHED } from "../../symmetry/sectors.js";
import type { Environment } from "../environment.js";
import { type QubitProblem, startsFromEigenstate } from "./qubit-problem.js";

/** A shorter file is read in a moment, and the search of its symmetries then decides. */
const FEWEST_ROWS = 10_000;
/** Room for symmetries that the header does not show: D2h divides a sector by 8, and Lz or k-points by a few dozen. */
const HIDDEN_SYMMETRY = 64;

/** Refuses a molecule whose ground state is far too large to emulate. */
export function checkEmulable({ hamiltonian: spec, state = "ground" }: Study, env: Environment): void {
  const fromGround = state === "ground" || (typeof state === "object" && ("level" in state || "temperature" in state));
  if (!(spec && "file" in spec && !spec.format && fromGround)) return;
  env.read(spec.file, (packed) => {
    const contents = gunzipped(packed);
    const start = contents.slice(0, 2 * 4096);
    if (contents.length < 10 * FEWEST_ROWS || (typeof start !== "string" && isBinary(start))) return;
    const text = isFcidump(decodeText(start)) ? decodeText(contents) : "";
    if (countLines(text) < FEWEST_ROWS) return;
    const { orbitals, electrons, twiceSpin = electrons % 2, layout } = readFcidumpHeader(text, () => {});
    const spatial = layout === "spin orbitals" ? orbitals / 2 : orbitals;
    const counts = [1, -1].map((sign) => (electrons + sign * twiceSpin) / 2);
    // The reader names the faults of a header.
    if (![spatial, ...counts].every((count) => Number.isInteger(count) && count > 0) || spatial > LIMITS.qubits) return;
    const { frozen, active } = chooseActiveSpace(spatial, spec);
    const states = counts.reduce((product, count) => product * binomial(active.length, count - frozen.length), 1);
    try {
      checkDimension(states / HIDDEN_SYMMETRY, env.host);
    } catch {
      throw new InputError(
        `${electrons - 2 * frozen.length} electrons in ${active.length} orbitals have ${formatNumber(states, 3)} basis states, far too many to emulate; choose fewer orbitals with \`frozen\` and \`active\`. Only \`plan\` needs no emulation`,
      );
    }
  });
}

/** On fewer qubits the sectors are counted in a moment, and the refusal can give their size. */
const FEWEST_QUBITS = 256;

/** The states that meet the constraints, where each counts the particles in modes of its own. */
function countStates({ qubits, constraints }: QubitProblem): number | undefined {
  const counted = new Set<number>();
  let states = 1;
  for (const { weights, modulus, value } of constraints) {
    const modes = [...weights.keys()].filter((mode) => weights[mode] !== 0);
    if (modulus || modes.some((mode) => weights[mode] !== 1 || counted.has(mode))) return undefined;
    for (const mode of modes) counted.add(mode);
    states *= binomial(modes.length, value);
  }
  return states * 2 ** (qubits - counted.size);
}

/** Refuses a wide system whose eigenstates fit in memory under no symmetry that the search would use. */
export function checkEigenstatesFit(problem: QubitProblem, env: Environment): void {
  const states = problem.qubits < FEWEST_QUBITS ? undefined : countStates(problem);
  if (!states) return;
  try {
    checkDimension(states / MOST_SEARCHED, env.host);
  } catch {
    throw new TooLargeError(
      `emulating ${Number.isFinite(states) ? states.toPrecision(3) : "over 1e308"} basis states of ${problem.qubits} qubits needs far more memory than there is. Use a smaller system, fix its particle numbers, or give a \`prior\` and use \`plan\``,
    );
  }
}

/** Refuses sources that cannot be emulated, before the first is computed. */
export function checkSourcesFit(problem: QubitProblem, env: Environment): void {
  const { combinations = [], excitations, correlator } = problem;
  if (combinations.length * excitations.length > LIMITS.channelWeights) {
    const [channels, sources, most] = [combinations.length, excitations.length, LIMITS.channelWeights].map((count) =>
      count.toLocaleString("en-US"),
    );
    const what = correlator?.kind === "green" ? "`green` fewer modes" : "the excitation fewer momenta or entries";
    throw new TooLargeError(
      `${channels} channels of ${sources} sources exceed the limit of ${most} channels times sources in an emulation; give ${what}`,
    );
  }
  if (startsFromEigenstate(problem)) checkEigenstatesFit(problem, env);
}
