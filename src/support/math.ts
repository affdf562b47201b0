// The one door to mathjs. Only the parts named here reach the bundle, and none is built before its first use.
import { create, erfDependencies, type MathJsInstance, parseDependencies, unitDependencies } from "mathjs";

let instance: MathJsInstance | undefined;

export function math(): Pick<MathJsInstance, "erf" | "parse" | "unit"> {
  instance ??= create({ erfDependencies, parseDependencies, unitDependencies });
  return instance;
}
