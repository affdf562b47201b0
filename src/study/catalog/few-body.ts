// `model: few-body` and its excitations (docs/light-nuclei.md). The operator chooses the final states, so the two are built together.

import { z } from "zod";
import { ARGONNE_COULOMB, AV8_PRIME } from "../../models/few-body/argonne.js";
import { type Force, isCentral, MINNESOTA, POINT_COULOMB, VOLKOV } from "../../models/few-body/forces.js";
import { findGroundState, type GroundState } from "../../models/few-body/ground.js";
import { describeNucleus } from "../../models/few-body/nucleus.js";
import { findResponse } from "../../models/few-body/response.js";
import { matrixFromRows } from "../../models/matrix.js";
import { matrixModel } from "../../models/sparse-matrix.js";
import type { SystemModel } from "../../models/system.js";
import type { Lines } from "../../numerics/tridiagonal.js";
import { InputError, within } from "../../support/errors.js";
import { compileExpression } from "../../support/expression.js";
import { once } from "../../support/memo.js";
import { formatNumber } from "../../support/numbers.js";
import type { Inputs } from "../inputs.js";
import { lenient, whole } from "../schema/values.js";
import { operator } from "./operators/entry.js";

const FORCES = { volkov: VOLKOV, minnesota: MINNESOTA, av8p: AV8_PRIME };

export const fewBodySchema = z.strictObject({
  model: z.literal("few-body"),
  protons: whole(0),
  neutrons: whole(0),
  force: z.union([
    z.enum(["volkov", "minnesota", "av8p"]),
    z.strictObject({ central: z.string().describe("In MeV, of r in fm") }),
  ]),
  coulomb: z.boolean().optional(),
  kinetic: lenient(z.number().min(1).max(1000)).optional().describe("ħ²/m in MeV fm²"),
  basis: z
    .strictObject({
      functions: whole(6, 1000).optional().describe("Of the ground state"),
      trials: whole(4, 1000).optional().describe("Candidates for each choice of a function"),
      finalFunctions: whole(2, 3000).optional().describe("Random functions for the final states of each J"),
      states: whole(8, 256).optional().describe("The most states that the qubits hold"),
      seed: whole(0).optional(),
    })
    .optional(),
});
type FewBodySpec = z.infer<typeof fewBodySchema>;

export const isFewBodySpec = (spec: object): spec is FewBodySpec => "model" in spec && spec.model === "few-body";

export const FEW_BODY_OPERATORS = (["dipole", "monopole"] as const).map((name) =>
  operator(name, {}, () => {
    throw new InputError(`\`${name}\` needs \`model: few-body\``);
  }),
);

/** By protons and neutrons. The sizes are for a central force and for one with a tensor part. */
const NUCLEI: Readonly<Record<string, { name: string; functions: number[]; finalFunctions: number }>> = {
  "1 1": { name: "²H", functions: [20, 36], finalFunctions: 200 },
  "1 2": { name: "³H", functions: [70, 200], finalFunctions: 500 },
  "2 1": { name: "³He", functions: [70, 200], finalFunctions: 500 },
  "2 2": { name: "⁴He", functions: [80, 480], finalFunctions: 600 },
};

/** In fm: where the nucleons are apart. */
const FAR = 300;
/** In fm. A wider state feels the limit on the widths, and is most likely a cluster that has drifted off. */
const LARGEST_RADIUS = 15;
/** Of the kinetic energy: an error of the energy that is worth a warning. */
const UNCONVERGED = 0.005;

function buildForce({ force, protons, coulomb = true }: FewBodySpec): Force {
  const strong =
    typeof force === "string"
      ? FORCES[force]
      : [{ radial: within("force.central", () => compileExpression(force.central, "r")) }];
  return coulomb && protons > 1 ? [...strong, force === "av8p" ? ARGONNE_COULOMB : POINT_COULOMB] : strong;
}

function readExcitation(excitation?: { readonly elastic?: boolean; readonly operator?: string }) {
  if (!excitation) return undefined;
  const { operator: name, elastic = true } = excitation;
  if (name !== "dipole" && name !== "monopole")
    throw new InputError(
      "excitation: `model: few-body` takes one operator, {operator: dipole} or {operator: monopole}",
    );
  return { name, elastic: elastic && name === "monopole" } as const;
}

const energyIn = ({ kinetic, potential }: GroundState) => kinetic + potential;

/** The qubits number the lines, in rising order. */
function encodeLines({ energy, weight }: Lines, groundEnergy: number): SystemModel {
  const matrix = matrixFromRows(energy.map((at, i) => energy.map((_, k) => (i === k ? at : 0))));
  const model = matrixModel(matrix, { source: matrixFromRows([weight.map(Math.sqrt)]) });
  return { ...model, source: model.source && { ...model.source, groundEnergy }, energyUnit: "MeV" };
}

export function buildFewBody(
  spec: FewBodySpec,
  study: { readonly state?: unknown; readonly excitation?: object },
  { warn, keep = (_, work) => work() }: Inputs,
): SystemModel {
  const { protons, neutrons, coulomb = true, kinetic = 41.47, basis = {} } = spec;
  const known = NUCLEI[`${protons} ${neutrons}`];
  if (!known)
    throw new InputError(
      `hamiltonian: \`model: few-body\` is for ²H, ³H, ³He and ⁴He, so \`protons\` and \`neutrons\` are 1 or 2 each, got ${protons} and ${neutrons}`,
    );
  if (study.state !== undefined && study.state !== "ground")
    throw new InputError("`model: few-body` starts from its ground state, so leave out `state`");
  const excitation = readExcitation(study.excitation);
  const force = within("hamiltonian", () => buildForce(spec));
  const nucleus = once(() => within("hamiltonian.force", () => describeNucleus({ protons, neutrons, force, kinetic })));
  const { functions = known.functions[force.every(isCentral) ? 0 : 1], trials = 20, seed = 1 } = basis;
  const { finalFunctions = known.finalFunctions, states = 64 } = basis;

  const key = ["few-body", protons, neutrons, spec.force, coulomb && protons > 1, kinetic, functions, trials, seed];
  const found = keep(key, () => findGroundState(nucleus(), { functions, trials, seed }));
  const { ground, smaller } = found;
  const energy = energyIn(ground);
  if (!(energy < force[0].radial(FAR)))
    throw new InputError(
      `hamiltonian: no bound state of ${known.name} was found, since the lowest energy is ${formatNumber(energy, 3)} MeV; check the force, or raise \`basis.functions\``,
    );
  const radius = Math.sqrt(ground.squaredRadii / (protons + neutrons));
  if (radius > LARGEST_RADIUS)
    throw new InputError(
      `hamiltonian: the lowest state has a radius of ${formatNumber(radius, 3)} fm, so this force binds ${known.name} too weakly for the basis, or lets it fall apart`,
    );
  // With a hard core, the error falls hardly faster than the inverse of the basis's size.
  const energyError = 2 * Math.abs(energyIn(smaller) - energy);
  if (energyError > UNCONVERGED * ground.kinetic) warn({ code: "ground-basis-unconverged", error: energyError });
  const [S, P, D] = ground.waves;
  const fewBody = {
    name: known.name,
    force: typeof spec.force === "string" ? spec.force : "central",
    coulomb,
    functions: ground.functions.length,
    energyError,
    radius,
    kinetic: ground.kinetic,
    potential: ground.potential,
    waves: { S, P, D },
  };
  if (!excitation) return { ...encodeLines({ energy: [energy], weight: [1] }, energy), fewBody };

  const sizes = { finalFunctions, states: states - Number(excitation.elastic), seed };
  const response = keep([...key, excitation.name, sizes], () => findResponse(nucleus(), found, excitation.name, sizes));
  const complete = (lines: Lines, { squaredRadii }: GroundState): Lines =>
    excitation.elastic ? { energy: [0, ...lines.energy], weight: [squaredRadii ** 2, ...lines.weight] } : lines;
  const lines = complete(response.lines, ground);
  return {
    ...encodeLines(lines, energy),
    fewBody: { ...fewBody, finalFunctions: response.functions },
    basisVariations: { lines, varied: response.variations.map((each) => complete(each, smaller)) },
  };
}
