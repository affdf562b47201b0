import { writeOut } from "../../src/models/system.js";
import { inputsOf } from "../../src/study/inputs.js";
import { parseStudy } from "../../src/study/parse.js";
import { buildProblem } from "../../src/study/problem.js";
import { formatWarning } from "../../src/warnings/warning.js";

/** The problem of a study, given as YAML or as an object, with the warnings on the way. */
export function problemFrom(study, files = {}) {
  const warnings = [];
  const parsed = parseStudy(typeof study === "string" ? study : JSON.stringify(study));
  const problem = buildProblem(
    parsed,
    inputsOf(files, (warning) => warnings.push(formatWarning(warning))),
  );
  return { ...(problem && writeOut(problem)), structure: problem?.system.structure, warnings: warnings.join("\n") };
}
