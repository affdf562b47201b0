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
export { parseStudy, readFcidump, readOperator, readQasm, writeOperator } from "./api/files.js";
export { invert } from "./api/inversion.js";
export { heisenberg, hubbard, ising, latticeDensity, pionless, triton } from "./api/models.js";
export { add, adjoint, commutator, fermionOperator, multiply, pauliSum, scale, toQubits } from "./api/operators.js";
export { type StageOptions, type Stages, stages } from "./api/stages.js";
export { estimateMoments, planMoments } from "./api/steps.js";
export type { Settings, StudyWithOperators } from "./api/study.js";
export type { Circuit, Gate } from "./circuits/gates.js";
export { readManifest, readResult, renderFigures, renderReport } from "./kinds/checked.js";
export type { Model } from "./models/model.js";
export type { Operator } from "./operators/algebra.js";
export type { FermionOperator } from "./operators/fermion.js";
export type { Mapping } from "./operators/mapping.js";
export type { PauliSum } from "./operators/pauli.js";
export type { StudyOptions } from "./pipeline/environment.js";
export type { Figure } from "./report/curves-report.js";
export type { FunctionalsRequest, FunctionalsResult } from "./results/functionals.js";
export type { Inspection, Manifest, Measurement, PlanResult, RunResult } from "./results/types.js";
export type { Inversion } from "./spectral/inversion/invert.js";
export type { Kernel } from "./spectral/kernel.js";
export type { Problem } from "./study/problem.js";
export type { Study } from "./study/schema/study.js";
export { InputError } from "./support/errors.js";
export type { Threads } from "./support/workspace.js";
export type { Warning, WarningCode } from "./warnings/warning.js";
