// npm run bench [-- --large] [-- --snt usdb.snt]. docs/performance.md says what each figure means.
import { cpus } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { exportStudy, readOperator, readQasm, runStudy, toQubits, workerThreads } from "fourier-moments";
import QuantumCircuit from "quantum-circuit";
import { command, report, root, study, under } from "./measure.mjs";

const { large, snt } = parseArgs({ options: { large: { type: "boolean" }, snt: { type: "string" } } }).values;
console.log(`${cpus().length} cores of ${cpus()[0].model}, Node ${process.version}`);

const seconds = (work) => {
  const start = performance.now();
  work();
  return (performance.now() - start) / 1000;
};
const chain = (model, sites, moments, evolution) => ({
  hamiltonian: { model, sites },
  state: { occupied: Array.from({ length: sites / 2 }, (_, k) => 2 * k) },
  plan: { timeStep: 0.05, moments },
  evolution,
  shots: "exact",
  reference: false,
});
const example = (name) => join(root, "examples", `${name}.yaml`);

report("--help", command(["--help"], 5).seconds, "s", under(0.2));
report("the triton example, with its report", command(["run", example("triton")], 5).seconds, "s", under(1.5));
const prior = {
  prior: { range: [0, 15975], mean: 85.2, sigma: 250 },
  target: { window: [0, 400], resolution: 1, error: 0.03 },
};
report("plan from a prior alone", study("plan", prior, 5).seconds, "s", under(1));
const calcium = command(["plan", example("calcium")]);
report("plan for 40Ca on 4000 qubits", calcium.seconds, "s", under(30));
report("  its memory", calcium.gigabytes, "GB", under(2));
report(
  "noisy run: 6 qubits, 50 moments of 4 steps",
  study("run", { ...chain("heisenberg", 6, 50, { steps: 4 }), noise: "superconducting" }, 3).seconds,
  "s",
  under(5),
);

/** The least time for two moments, which one evolution may give, so that start-up and other load on the machine drop out. */
function evolving(contents) {
  const stamps = [];
  const onProgress = (task) => task.startsWith("order") && stamps.push(performance.now());
  const { dimension } = runStudy(contents, { threads: workerThreads(), onProgress });
  const gaps = stamps.slice(2).map((stamp, k) => (stamp - stamps[k]) / 2);
  return { dimension, step: Math.min(...gaps) / contents.evolution.steps, total: stamps.at(-1) - stamps[0] };
}
const firstOrder = (model, sites, moments, steps) => evolving(chain(model, sites, moments, { order: 1, steps }));
const [heisenberg, bigger] = [firstOrder("heisenberg", 20, 60, 50), firstOrder("heisenberg", 24, 12, 10)];
report("first-order step, Heisenberg at 20 sites", heisenberg.step, "ms");
report("first-order step, Ising at 20 sites", firstOrder("ising", 20, 40, 15).step, "ms");
report(
  `time for ${(bigger.dimension / heisenberg.dimension).toFixed(1)} times the states`,
  bigger.step / heisenberg.step,
  "×",
  [10, 30],
);
const bestTotal = (moments) => Math.min(...[1, 2, 3].map(() => firstOrder("heisenberg", 20, moments, 25).total));
report("time for 10 times the moments", bestTotal(601) / bestTotal(61), "×", [7, 13]);

const textOf = (count) =>
  Array.from({ length: count }, (_, k) => `0.${k} [${k % 7}^ ${7 + (k % 11)}^ ${18 + (k % 13)} ${31 + (k % 17)}]`).join(
    " +\n",
  );
const [tenth, million] = [1e5, 1e6].map(textOf).map((text) => seconds(() => toQubits(readOperator(text))));
report("reading and mapping a million fermion terms", million, "s");
report("  over a tenth as many", million / tenth, "×", under(15));

const shared = { ...chain("heisenberg", 6, 10, { steps: 2 }), reference: "auto" };
const { manifest, program } = exportStudy(shared);
const ours = Math.min(...[1, 2, 3].map(() => seconds(() => runStudy(shared))));
let theirs = 0;
for (const { name, moment, role } of manifest.circuits) {
  const { qubits, gates } = readQasm(await program(name));
  const circuit = new QuantumCircuit(qubits);
  gates.forEach(({ name: gate, qubit, control, target, angle }, column) => {
    circuit.addGate(
      gate,
      column,
      qubit ?? [control, target],
      angle === undefined ? undefined : { params: { [gate === "rz" ? "phi" : "theta"]: angle } },
    );
  });
  theirs += seconds(() => circuit.run());
  if (Math.abs(1 - 2 * circuit.probability(qubits - 1) - manifest.reference.evolved[role][moment]) > 1e-9)
    throw new Error(`${name} disagrees`);
}
report("whole job: 6 qubits, 10 moments of 2 steps", 1000 * ours, "ms");
report("  quantum-circuit running the same 20 circuits", theirs, "s");
report("  speed-up", theirs / ours, "×", [100]);

function whole(name, contents, mostSeconds, mostGigabytes) {
  const { result, ...figures } = study("run", contents);
  if (contents.target && !result.budget.met) throw new Error(`${name} misses its target`);
  report(`${name} (${result.dimension.toLocaleString("en-US")} states)`, figures.seconds, "s", under(mostSeconds));
  report("  its memory", figures.gigabytes, "GB", under(mostGigabytes));
}

if (large) {
  const lattice = (length, nucleons) => ({
    hamiltonian: { model: "pionless", shape: [length, length, length], nucleons },
    excitation: { operator: "density", of: "protons", q: [1, 0, 0] },
    target: { resolution: 10, error: 0.02 },
  });
  whole("triton on 4×4×4", lattice(4, { protonUp: 1, neutronUp: 1, neutronDown: 1 }), 300);
  whole("4He on 3×3×3", lattice(3, { protonUp: 1, protonDown: 1, neutronUp: 1, neutronDown: 1 }), 300);
  for (const [model, sites] of [
    ["heisenberg", 26],
    ["ising", 24],
    ["heisenberg", 28],
    ["ising", 26],
  ])
    whole(`${model} at ${sites} sites, 10 moments of 2 steps`, chain(model, sites, 10, { steps: 2 }));
}
if (snt) {
  const nucleus = (count) => ({
    hamiltonian: { file: resolve(snt), protons: count, neutrons: count },
    excitation: { operator: "e2" },
    target: { resolution: 1, error: 0.02 },
  });
  whole("E2 of 24Mg", nucleus(4), 120);
  whole("E2 of 28Si", nucleus(6), undefined, 4);
}
