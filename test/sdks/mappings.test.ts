import { join } from "node:path";
import { expect, test } from "vitest";
import { jsonOf, workspace } from "../twins/cli.js";
import { runHere } from "../twins/in-process.js";
import { sdkPython } from "../twins/sdk-python.js";

const python = sdkPython("mappings against OpenFermion", "openfermion");

test.skipIf(!python)("each mapping gives OpenFermion's Pauli strings, with its coefficients", async () => {
  const { cwd, exec, write } = workspace();
  const cases = jsonOf(exec(python, join(import.meta.dirname, "mappings.py")));
  expect(cases).toHaveLength(21);
  for (const { terms, mapping, mapped } of cases) {
    write("s.json", { hamiltonian: { terms, mapping } });
    const { status, stdout, stderr } = await runHere(cwd, ["export", "s.json", "--hamiltonian"]);
    expect(status, stderr).toBe(0);
    const ours = new Map(Array.from(stdout.matchAll(/^(\S+) \[(.*)\]/gm), ([, value, label]) => [label, +value]));
    for (const label of new Set([...ours.keys(), ...Object.keys(mapped)]))
      expect(ours.get(label) ?? 0, `${mapping} [${label}]`).toBeCloseTo(mapped[label] ?? 0, 12);
  }
});
