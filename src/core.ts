// The public API, as far as it runs anywhere. `index.ts` adds what needs Node.

export {
  exportStudy,
  fromCounts,
  fromMomentsTable,
  inspectStudy,
  planStudy,
  reconstruct,
  runStudy,
} from "./api/entry.js";
export { estimateMoments, planMoments, type Settings } from "./api/steps.js";
export type { Circuit, Gate } from "./circuits/gates.js";
export { readFcidump } from "./formats/interactions/fcidump.js";
export { readOperator, writeOperator } from "./formats/operators/index.js";
export { readQasm } from "./formats/programs/qasm-reader.js";
export { readManifest, readResult } from "./kinds/read.js";
export { renderFigures, renderReport } from "./kinds/render.js";
export { hubbard } from "./models/hubbard.js";
export type { Model } from "./models/model.js";
export { latticeDensity, pionless } from "./models/pionless.js";
export { heisenberg, ising, triton } from "./models/spins.js";
export { add, adjoint, commutator, multiply, type Operator, scale } from "./operators/algebra.js";
export { type FermionOperator, fermionOperator } from "./operators/fermion.js";
export { type Mapping, toQubits } from "./operators/mapping.js";
export { type PauliSum, pauliSum } from "./operators/pauli.js";
export type { StudyOptions } from "./pipeline/environment.js";
export type { Figure } from "./report/curves-report.js";
export type { Inspection, Manifest, Measurement, PlanResult, RunResult } from "./results/types.js";
export { type Inversion, invert } from "./spectral/inversion/invert.js";
export { parseStudy } from "./study/parse.js";
export type { Problem } from "./study/problem.js";
export type { Study } from "./study/schema/study.js";
export { InputError } from "./support/errors.js";
export type { Threads } from "./support/workspace.js";
export type { Warning, WarningCode } from "./warnings/warning.js";
