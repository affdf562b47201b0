// The one door to mathjs. Only the parts named here reach the bundle, and none is built before its first use.
import { create, erfDependencies, type MathJsInstance, parseDependencies } from "mathjs/number";

let instance: MathJsInstance | undefined;

export function math(): Pick<MathJsInstance, "erf" | "parse"> {
  instance ??= create({ erfDependencies, parseDependencies });
  return instance;
}
