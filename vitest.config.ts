import { execFileSync } from "node:child_process";
import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";
import { BaseSequencer, type TestSpecification } from "vitest/node";

/** Without the times of an earlier run, vitest starts the largest files first, and these are small but take longest. */
const LONGEST = /\/(examples|manual|sweep|page)\.test\.ts$/;

class LongestFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]) {
    const rank = ({ moduleId }: TestSpecification) => (LONGEST.test(moduleId) ? 0 : 1);
    return (await super.sort(files)).sort((a, b) => rank(a) - rank(b));
  }
}

/** Tests run much code briefly, and V8 would spend a third of the time optimising it. Node refuses a flag that it lacks. */
const known = execFileSync(process.execPath, ["--v8-options"], { encoding: "utf8" });
const execArgv = [
  "--interrupt-budget=600000",
  "--max-inlined-bytecode-size-cumulative=300",
  "--single-threaded-gc",
  "--min-semi-space-size=16",
].filter((flag) => known.includes(`  ${flag.split("=")[0]} `));

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    // The limit only catches hangs: speed is the benchmark's business.
    testTimeout: 300_000,
    hookTimeout: 300_000,
    // No module keeps state between tests, so the files share their imports and the code that V8 has optimised.
    isolate: false,
    // Node itself loads the built package, and the programs that tests write into their workspaces.
    server: { deps: { external: [/\/dist\//, /\.mjs\?call=/] } },
    sequence: { sequencer: LongestFirst },
    execArgv,
    maxWorkers: availableParallelism(),
  },
});
