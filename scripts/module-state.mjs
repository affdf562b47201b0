// Finds variables, caches and scratch space that would outlive a run.
import ts from "typescript";

/** What may stay, and why. None of it can carry a number from one run into another's result. */
const EXCEPTIONS = {
  "cli/terminal.ts barShown": "a process has one terminal",
  "node/files.ts standardInput": "a process can read it only once",
  "support/heap.ts heapBytes": "a process has one heap",
  "support/progress.ts listener": "set for one synchronous call, and then restored",
  "support/math.ts instance": "a library that is slow to set up",
  "support/wasm.ts compiled": "code, without memory",
  "support/units.ts factors": "constants, one for each unit",
  "numerics/quadrature.ts unitRule": "constants, one for each order",
  "models/scattering/elements.ts unitStiffness": "constants, one for each order",
  "formats/text/sizes.ts KINDS": "a constant table, filled on loading",
  "circuits/bounds/monomials.ts codes": "scratch space of an innermost loop, written before each reading",
};

const isState = (value) => {
  if (!value) return false;
  if (ts.isAsExpression(value) || ts.isSatisfiesExpression(value)) return isState(value.expression);
  if (ts.isArrayLiteralExpression(value)) return value.elements.length === 0;
  if (ts.isObjectLiteralExpression(value)) return value.properties.length === 0;
  if (ts.isCallExpression(value)) return /^(?:remembered|once|Object\.create)$/.test(value.expression.getText());
  if (!ts.isNewExpression(value)) return false;
  const [kind, given] = [value.expression.getText(), value.arguments?.[0]];
  if (/^(?:Map|Set)$/.test(kind)) return !given;
  return /^Weak/.test(kind) || (/Array(?:Buffer)?$/.test(kind) && !(given && ts.isArrayLiteralExpression(given)));
};

const isStatic = (member) => ts.getCombinedModifierFlags(member) & ts.ModifierFlags.Static;

export function findState(file, text) {
  // A kernel's globals belong to its instance, which a run owns.
  if (file.includes("/assembly/")) return [];
  return ts
    .createSourceFile(file, text, ts.ScriptTarget.Latest, true)
    .statements.flatMap((statement) => {
      if (ts.isClassDeclaration(statement))
        return statement.members.filter((member) => isStatic(member) && isState(member.initializer));
      if (!ts.isVariableStatement(statement) || ts.getCombinedModifierFlags(statement) & ts.ModifierFlags.Ambient)
        return [];
      const { flags, declarations } = statement.declarationList;
      return declarations.filter(({ initializer }) => !(flags & ts.NodeFlags.Const) || isState(initializer));
    })
    .map(({ name }) => name.getText())
    .filter((name) => !(`${file} ${name}` in EXCEPTIONS));
}
