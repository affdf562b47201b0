#!/usr/bin/env node
import { Command, CommanderError, InvalidArgumentError, Option } from "commander";
import { version } from "../../package.json";
import { InputError } from "../support/errors.js";

// Only the command line's grammar is here. Each command is loaded when it runs, so that --help answers at once.

function number(text: string): number {
  if (!text.trim() || !Number.isFinite(Number(text))) throw new InvalidArgumentError("Expected a number.");
  return Number(text);
}

function count(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError("Expected a whole number from 1.");
  return Number(text);
}

function seconds(text: string): number {
  if (number(text) < 0) throw new InvalidArgumentError("Expected a number of seconds from 0.");
  return Number(text);
}

const program = new Command("fourier-moments")
  .description("Response functions from Fourier moments, with an error band and resource estimates.")
  .version(version)
  .exitOverride()
  .showHelpAfterError("Add --help to see the usage.")
  .addHelpText(
    "after",
    `
To start:
  fourier-moments init
  fourier-moments run triton.yaml --set target.resolution=1

Exit status: 0 on success, also where a plan misses its target; 2 for bad input; 1 for a fault of the program.`,
  );

const STUDY = "a study, in YAML or JSON; - for standard input";
const THREADS = new Option("--threads <n>", "threads to use (default: all cores)").argParser(count);
const out = (what: string) => new Option("-o, --out <dir>", what);
const queue = (what: string) => new Option("--queue <url>", what);
const json = () => new Option("--json", "print one JSON object and nothing else");

/** A command that reads a study. */
const command = (name: string, description: string) =>
  program
    .command(name)
    .description(description)
    .option(
      "--set <key=value>",
      "override a study key, such as target.error=0.02; repeatable; null removes it",
      (next, all: string[] = []) => [...all, next],
    )
    .addOption(json())
    .addOption(THREADS);

command("inspect", "describe the problem: qubits, terms, ground energy, strength, mean and sigma")
  .argument("<study>", STUDY)
  .option("--levels <n>", "also list this many of the lowest levels, with degeneracy, J and parity", count)
  .action(async (path, options) => (await import("./commands/study.js")).inspect(path, options));

command("plan", "plan the moments and shots, with savings and resources, without emulating the circuits")
  .argument("<study>", STUDY)
  .addOption(out("also write plan.json, resources.csv and report.html there"))
  .action(async (path, options) => (await import("./commands/study.js")).plan(path, options));

command("run", "emulate the circuits and reconstruct the response with its error band")
  .argument("<study>", STUDY)
  .addOption(out("where to write result.json, the tables, the figures and report.html (default: out/STUDY)"))
  .option("--checkpoint-every <seconds>", "how often a long run saves its work (default: 30); 0 for never", seconds)
  .action(async (path, options) => (await import("./commands/study.js")).run(path, options));

command("export", "print one circuit, write them all with a manifest, or print the Hamiltonian")
  .argument("<study>", STUDY)
  .option("--moment <n>", "print the Hadamard test of this moment", count)
  .addOption(new Option("--part <part>", "and of this part (default: re)").choices(["re", "im"]))
  .option("--source <k>", "and of this source, from 0, where there are several", number)
  .option("--format <name>", "qasm2 (default), qasm3, qiskit, cirq, braket, qsharp, quil or svg")
  .addOption(
    out("write every circuit, manifest.json and the scripts that run them there").conflicts([
      "moment",
      "part",
      "source",
    ]),
  )
  .option(
    "--instances <n>",
    "random instances of each circuit, under twirling (default: 16), error cancellation (256) or qDRIFT (1)",
    count,
  )
  .option("--no-preparation", "leave out the gates that prepare the source state")
  .addOption(
    new Option("--hamiltonian", "print the qubit Hamiltonian, with --format openfermion (default) or qiskit").conflicts(
      ["moment", "part", "source", "out"],
    ),
  )
  .action(async (path, options) => (await import("./commands/export.js")).exportCommand(path, options));

command("reconstruct", "make the curve from measured counts or moments, or from a stored result with another target")
  .argument("<source>", "manifest.json, result.json or a study; - for standard input")
  .argument("[data]", "counts in JSON for a manifest, or a CSV of moments")
  .addOption(out("where to write the result and report (default: out/reconstructed)"))
  .action(async (source, data, options) =>
    (await import("./commands/reconstruct.js")).reconstructCommand(source, data, options),
  );

program
  .command("invert")
  .description("go from a transform back to the response; this carries no guarantee")
  .argument("<source>", "result.json, or a table of energies and values")
  .option("--method <name>", "basis (default), wavelets, fridman or banach")
  .addOption(
    new Option("--kernel <name>", "a table's kernel (default: lorentzian)").choices(["lorentzian", "gaussian"]),
  )
  .option("--resolution <width>", "a table's Lorentzian half-width, or its Gaussian Δ", number)
  .option("--tail <fraction>", "a table's Gaussian Σ (default: 0.01)", number)
  .option("--lit", "the table is a Lorentz integral transform as usually defined, without the factor width/π")
  .option("--threshold <energy>", "the response is zero below this (default: 0)", number)
  .option("--threshold-power <p>", "the exponent of its rise there, for the basis method", number)
  .option("--parameter <n>", "the regularisation parameter (default: the most stable)", count)
  .addOption(out("where to write inversion.json, inversion.csv and inversion.html (default: out/inverted)"))
  .addOption(json())
  .action(async (source, options) => (await import("./commands/invert.js")).invertCommand(source, options));

command("sweep", "run every point of the study's sweep block; the same command resumes")
  .argument("<study>", STUDY)
  .addOption(out("where to keep the points and write the tables, the figures and report.html (default: out/STUDY)"))
  .option("--shard <i/n>", "run only share i of n, counted from 1")
  .addOption(
    new Option(
      "--merge [dirs...]",
      "run nothing; make the table from the points in --out and in these folders",
    ).conflicts(["shard", "queue"]),
  )
  .addOption(queue("hand the points to workers through redis://host:port"))
  .action(async (path, options) => (await import("./commands/sweep.js")).sweep(path, options));

program
  .command("worker")
  .description("run the points of queued sweeps until stopped")
  .addOption(queue("redis://host:port").env("FOURIER_MOMENTS_QUEUE").makeOptionMandatory())
  .addOption(THREADS)
  .action(async (options) => (await import("./commands/sweep.js")).worker(options));

program
  .command("workbench")
  .description("write one page that plans and runs studies in a browser, with no server or network")
  .option("-o, --out <file>", "where to write it", "workbench.html")
  .action(async (options) => (await import("./commands/workbench.js")).workbench(options));

program
  .command("init")
  .description("write a commented study to start from")
  .argument("[example]", "which one", "triton")
  .option("--list", "list the examples")
  .action(async (example, options) => (await import("./commands/init.js")).init(example, options));

// There is nowhere to report that standard error is closed or full, and it is no reason to lose the work.
if (process.stderr.listenerCount("error") === 0) process.stderr.on("error", () => {});
// A reader such as `head` may close the pipe early.
process.stdout.on("error", async ({ code = "it cannot be written" }: NodeJS.ErrnoException) => {
  if (code === "EPIPE") return;
  process.exitCode = 2;
  const [{ printError }, { causeOf }] = await Promise.all([import("./terminal.js"), import("../node/files.js")]);
  printError(`standard output: ${causeOf(code)}`);
});
program.configureOutput({ outputError: (message, write) => write(message.replace(/\/\/\S*@/g, "//…@")) });

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
  else if (error instanceof InputError) {
    (await import("./terminal.js")).printError(error.message);
    process.exitCode = 2;
  } else throw error;
}
