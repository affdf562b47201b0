// Finds the Python that has Qiskit, Aer, Cirq, PySCF and OpenFermion.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { ROOT } from "./cli.js";
import { runs } from "./random.js";

const cache = process.env.XDG_CACHE_HOME || join(homedir(), ".cache");
const CANDIDATES = [join(cache, "fourier-moments/environment/bin/python"), join(ROOT, "../shared/python")];
const FIND = "import importlib.util as u, sys; sys.exit(not all(map(u.find_spec, sys.argv[1:])))";

/**
 * For `describe.skipIf(!python)`: $FOURIER_MOMENTS_PYTHON, or else the one that .ci/environment makes, or the shared one.
 * The SDKs take seconds to load, so the quick run gets none. CI must have one, and elsewhere a missing one is announced.
 */
export function sdkPython(purpose: string, ...modules: string[]): string | undefined {
  const skip = (why: string) => void process.stderr.write(`skipped: the tests of ${purpose}, because ${why}\n`);
  if (runs(true, false)) return skip("they need THOROUGH=1");
  const given = process.env.FOURIER_MOMENTS_PYTHON;
  const wanted = ["qiskit", ...modules];
  const found = (given ? [given] : CANDIDATES.filter(existsSync)).find(
    (python) => spawnSync(python, ["-c", FIND, ...wanted]).status === 0,
  );
  if (found) return found;
  const why = `no Python has ${wanted.join(", ")}; .ci/environment makes one`;
  if (process.env.REQUIRE_ALL_TESTS) throw new Error(why);
  return skip(why);
}
