import { trotterConstants } from "../../circuits/bounds/index.js";
import type { Control } from "../../circuits/controls/index.js";
import { type Layer, type Order, type Ordering, relabelFormula, type TermGroup } from "../../circuits/formula.js";
import { type ControlledCircuits, trotterCircuits } from "../../circuits/hadamard.js";
import { layersOf } from "../../circuits/layers.js";
import { mitigationObstacle } from "../../noise/families.js";
import type { Hamiltonian } from "../../operators/hermitian.js";
import type { Evolution } from "../../results/types.js";
import type { HardwareOptions } from "../../study/hardware.js";
import type { ResolvedStudy } from "../../study/resolve.js";
import { InputError } from "../../support/errors.js";
import { remembered } from "../../support/memo.js";
import { hasCircuit, type PreparedSource, preparedSourcesOf } from "../problem/preparation.js";
import { type QubitProblem, startsFromEigenstate } from "../problem/qubit-problem.js";
import { sourceSectorOf } from "../problem/sector.js";
import type { Mixture } from "../problem/sources.js";

export type Trotterization = Required<Pick<Evolution, "order" | "ordering" | "control">>;

export const trotterizationOf = ({ order, ordering, control }: Evolution): Trotterization | undefined =>
  order && ordering && control && { order, ordering, control };

/** The product formulas of one Hamiltonian. Each is laid out, bounded and synthesised at most once. */
export interface Formulas {
  readonly problem: QubitProblem;
  readonly sources: readonly PreparedSource[];
  readonly hardware: HardwareOptions;
  /** Under noise, the source appears without gates. */
  readonly idealPreparation: boolean;
  /** In the order of time and in the occupation basis, as the emulator runs them. */
  groups(ordering: Ordering): readonly TermGroup[];
  /** On the circuits' qubits. */
  layers(ordering: Ordering): readonly Layer[];
  /** On the circuits' qubits, with energies from the source's origin. */
  hamiltonian(source: number): Hamiltonian;
  circuits(ordering: Ordering, source: number): Readonly<Record<Control, ControlledCircuits>>;
  errorConstant(ordering: Ordering, order: Order): number;
  /** Why the control cannot serve here, as a sentence for the user. */
  obstacle(trotterization: Trotterization): string | undefined;
}

export function formulasOf(
  problem: QubitProblem,
  { mixture, prepares }: { mixture?: Mixture; prepares: boolean },
  { evolution, hardware }: Pick<ResolvedStudy, "evolution" | "hardware">,
): Formulas {
  const { qubits, hamiltonian, encoding } = problem;
  const { noise, mitigation, processor } = hardware;
  const sources = preparedSourcesOf(problem, mixture, prepares);
  const known = sources.every(hasCircuit);
  if (noise?.preparation === "noisy" && !known)
    throw new InputError(
      "noise.preparation is noisy, but no circuit is known for this source; use noise.preparation: ideal, or give the whole source as a circuit",
    );
  // A reference state has no circuit without the preparation, so asking for that control asks for a noisy one.
  const idealByDefault =
    !known || (startsFromEigenstate(problem) && evolution.controls.some((control) => control !== "reference"));
  const idealPreparation = noise?.preparation ? noise.preparation === "ideal" : idealByDefault;
  const detachable = !prepares || (noise !== undefined && idealPreparation);

  const inOccupations = remembered((ordering: Ordering) => layersOf(hamiltonian, ordering));
  const groups = remembered((ordering: Ordering) => {
    if (ordering === "grouped") return problem.groups;
    const flat = inOccupations(ordering).flat();
    // The same list stands for the same engine.
    const same =
      flat.length === problem.groups.length &&
      flat.every(({ x, imaginary }, k) => x === problem.groups[k].x && imaginary === problem.groups[k].imaginary);
    return same ? problem.groups : flat;
  });
  const layers = remembered((ordering: Ordering) =>
    encoding ? relabelFormula({ layers: inOccupations(ordering) }, encoding.encode).layers : inOccupations(ordering),
  );
  const constants = remembered((ordering: Ordering) =>
    trotterConstants({ qubits, layers: inOccupations(ordering) }, sourceSectorOf(problem, groups(ordering), mixture)),
  );
  const terms = remembered(() => {
    const all = [groups(evolution.orderings.includes("given") ? "given" : "grouped")];
    return (encoding ? relabelFormula({ layers: all }, encoding.encode).layers : all)[0].flatMap(
      (group) => group.terms,
    );
  });
  const constantOf = (source: number) => sources[source].constant ?? hamiltonian.constant;
  const circuits = remembered((ordering: Ordering, source: number) =>
    trotterCircuits(
      { qubits, layers: layers(ordering), constant: constantOf(source) },
      { ...sources[source], detachable, routed: "device" in processor },
    ),
  );

  return {
    problem,
    sources,
    hardware,
    idealPreparation,
    groups,
    layers,
    hamiltonian: (source) => ({ qubits, constant: constantOf(source), terms: terms() }),
    circuits,
    errorConstant: (ordering, order) => constants(ordering)(order),
    obstacle({ order, ordering, control }) {
      const { obstacle, stepMultiple } = circuits(ordering, 0)[control];
      const uneven =
        evolution.steps && evolution.steps % stepMultiple !== 0
          ? `evolution.control: ${control} needs an even number of steps, got ${evolution.steps}`
          : undefined;
      return obstacle(order) ?? uneven ?? mitigation.map((each) => mitigationObstacle(each, control)).find(Boolean);
    },
  };
}
