import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { longWorkNotice, paceKeeper } from "../../src/cli/terminal.js";
import { estimateTerms } from "../../src/formats/text/sizes.js";
import { CLI, until, workspace } from "../twins/cli.js";
import { workspaceHere } from "../twins/in-process.js";

const long = {
  hamiltonian: { model: "ising", sites: 15 },
  state: { occupied: [] },
  plan: { timeStep: 0.1, moments: 60 },
  evolution: { order: 1, steps: 60 },
  reference: false,
};
const short = { hamiltonian: { model: "triton" }, excitation: { terms: "1 [Z0]" }, target: { resolution: 4 } };

test("a killed run resumes to the same result, passes over a damaged file, and cleans up", async () => {
  const { start, run, read, write, cwd } = workspaceHere({ "s.json": long });
  const kept = (out) => {
    const folder = join(cwd, out, "checkpoints");
    return existsSync(folder) ? readdirSync(folder).filter((name) => name.endsWith(".checkpoint")) : [];
  };
  const child = start("run", "s.json", "--threads", "1", "--checkpoint-every", "0.01");
  const isEvolving = (name) => read(`out/s/checkpoints/${name}`).includes("overlaps");
  await until(() => kept("out/s").some(isEvolving));
  child.kill("SIGKILL");
  await child.ended;
  for (const name of kept("out/s"))
    write(`damaged/checkpoints/${name}`, read(`out/s/checkpoints/${name}`).slice(0, 99));
  write("damaged/checkpoints/notes.txt", "mine");

  expect((await run("run", "s.json")).stderr).toMatch(/^resuming from out.s.checkpoints$/m);
  expect((await run("run", "s.json", "--out", "damaged", "--threads", "1")).stderr).toMatch(
    /checkpoint is damaged, so its part/,
  );
  expect(read("out/s/result.json")).toBe(read("damaged/result.json"));
  expect(existsSync(join(cwd, "out/s/checkpoints"))).toBe(false);
  expect(readdirSync(join(cwd, "damaged/checkpoints"))).toEqual(["notes.txt"]);
});

test.skipIf(!existsSync("/dev/full"))("without room, a run says so and leaves the last result whole", async () => {
  const { run, exec, read, cwd } = workspaceHere({ "s.json": short });
  expect((await run("run", "s.json")).stderr).not.toMatch(/checkpoint/);
  const [names, before] = [readdirSync(join(cwd, "out/s")), read("out/s/result.json")];
  const shell = (line) => exec("bash", "-c", line, process.execPath, CLI);
  // Room for the result, and none for the report.
  const kibibytes = Math.ceil(before.length / 1024) + 2;
  expect(read("out/s/report.html").length).toBeGreaterThan(1024 * kibibytes);
  const cut = shell(`ulimit -f ${kibibytes}; "$0" "$1" run s.json --set seed=2`);
  expect([cut.status, cut.stderr]).toEqual([2, "error: out/s: the file would be larger than this system allows\n"]);
  expect([readdirSync(join(cwd, "out/s")), read("out/s/result.json")]).toEqual([names, before]);
  const full = shell('"$0" "$1" inspect s.json > /dev/full');
  expect([full.status, full.stderr]).toEqual([2, "error: standard output: the disk is full\n"]);
});

function fcidump(orbitals, electrons) {
  const pairs = Array.from({ length: orbitals }, (_, i) =>
    Array.from({ length: i + 1 }, (_, j) => `${i + 1} ${j + 1}`),
  ).flat();
  const rows = pairs.flatMap((bra, k) => [
    `-1 ${bra} 0 0`,
    ...pairs.slice(0, k + 1).map((ket) => `0.01 ${bra} ${ket}`),
  ]);
  return `&FCI NORB=${orbitals},NELEC=${electrons},MS2=0 &END\n${rows.join("\n")}\n1 0 0 0 0\n`;
}

test("what cannot fit is refused before it is built", () => {
  const { exec } = workspace({
    "m.fcidump": fcidump(22, 22),
    "m.json": { hamiltonian: { file: "m.fcidump" }, prior: { range: [0, 9], mean: 1, sigma: 1 } },
    "h.txt": "1 X0\n".repeat(5_100_000),
    "h.json": { hamiltonian: { file: "h.txt" } },
  });
  const refusal = (...args) => {
    const { status, stderr } = exec(process.execPath, "--max-old-space-size=200", CLI, ...args);
    return `${status} ${stderr}`;
  };
  expect(refusal("run", "m.json")).toMatch(/^2 error: .*22 electrons in 22 orbitals have 4.98e\+?11 basis states.*\n$/);
  // Four pairs of spins for each of the 22⁴ integrals.
  expect(refusal("plan", "m.json")).toMatch(
    /^2 error: .*937,024 fermion terms need .*max-old-space-size.*`active`.*\n$/,
  );
  expect(refusal("run", "h.json")).toMatch(/^2 error: .*about 5,100,000 terms exceed the limit.*\n$/);
});

test.each([
  "0.5 [X0 Y1] +\n-1e-3 [Z2] +\n",
  "(0.5-1j) [2^ 0] + -1e-3 [1^ 0^ 3 2]\n",
  '("IXZ", 0.5), ("ZZI", -1e-3), ',
  '("XZ", [0, 1], 0.5), ("ZZ", [1, 2], -1e-3), ',
  '"+_0 -_1": 0.5,\n"+_2 +_1 -_0 -_3": -1e-3,\n',
  "IXZ,0.5,0\nZZI,-1e-3,0\n",
  "0.5 * X(0) @ Y(1) - 2 * Z(3) + ",
])("the terms of %j are counted without being read", (pair) => {
  expect(estimateTerms(pair.repeat(100))).toBe(200);
});

test("the time left follows the pace, also after a resumption, and hours are announced", () => {
  const paceOf = paceKeeper();
  paceOf("ground state", 0.5, 100);
  expect(longWorkNotice(paceOf("ground state", 0.50001, 101))).toBeUndefined();
  expect(longWorkNotice(paceOf("ground state", 0.5005, 110))).toMatch(/about 2.8 h more for "ground state"/);
  paceOf("ground state", 0.1, 200);
  const pace = paceOf("ground state", 0.4, 210);
  expect([pace.left, longWorkNotice(pace)]).toEqual([expect.closeTo(20), undefined]);
});
