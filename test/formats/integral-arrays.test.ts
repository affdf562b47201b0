import { zipSync } from "fflate/browser";
import h5wasm from "h5wasm";
import { expect, test } from "vitest";
import { inspectStudy } from "../../src/api/entry.js";
import { InputError } from "../../src/support/errors.js";
import { forSeeds, runs } from "../twins/random.js";

const { FS } = await h5wasm.ready;
const N = 3;
const pair = (p, q) => (Math.max(p, q) * (Math.max(p, q) + 1)) / 2 + Math.min(p, q);
const oneBody = (p, q) => Math.sin(1 + pair(p, q));
const twoBody = (p, q, r, s) => 0.3 * Math.cos(2.3 * pair(pair(p, q), pair(r, s)));
const indicesOf = (shape) =>
  shape.reduce((all, length) => all.flatMap((head) => Array.from({ length }, (_, k) => [...head, k])), [[]]);
const array = (shape, entry) => ({ shape, data: Float64Array.from(indicesOf(shape), (at) => entry(...at)) });
const FOUR = [N, N, N, N];
const ARRAYS = {
  h1: array([N, N], oneBody),
  eri: array(FOUR, twoBody),
  ecore: array([], () => 0.7),
  nelec: array([2], (k) => 2 - k),
};
const FCIDUMP = [
  "&FCI NORB=3,NELEC=3,MS2=1 /",
  ...indicesOf(FOUR).map((at) => `${twoBody(...at)} ${at.map((k) => k + 1).join(" ")}`),
  ...indicesOf([N, N]).map(([p, q]) => `${oneBody(p, q)} ${p + 1} ${q + 1} 0 0`),
  "0.7 0 0 0 0",
].join("\n");

function npy({ shape, data, type = "<f8", fortran = "False" }) {
  const header = `{'descr': '${type}', 'fortran_order': ${fortran}, 'shape': (${shape.map((n) => `${n},`).join(" ")}), }\n`;
  return Buffer.concat([
    Buffer.from(`\x93NUMPY\x01\0${String.fromCharCode(header.length)}\0${header}`, "latin1"),
    Buffer.from(data.buffer),
  ]);
}
const npz = (arrays) =>
  zipSync(
    Object.fromEntries(Object.entries(arrays).flatMap(([name, each]) => (each ? [[`${name}.npy`, npy(each)]] : []))),
  );

function hdf5(storage) {
  const file = new h5wasm.File("arrays.h5", "w", { libver: "latest" });
  for (const [name, { shape, data }] of Object.entries(ARRAYS))
    file.create_dataset({ name, data, shape, ...(name === "eri" && storage) });
  file.close();
  return FS.readFile("arrays.h5");
}

const inspect = (contents, keys = {}) =>
  inspectStudy({ hamiltonian: { file: "f", ...keys }, excitation: { terms: "[0^ 2]" } }, { files: { f: contents } });
const energy = (contents, keys) => inspect(contents, keys).groundEnergy;
const expected = energy(FCIDUMP);

test("every packing and order of the indices gives the FCIDUMP's molecule, and another order is named", () => {
  const packed = (k) => 0.3 * Math.cos(2.3 * k);
  for (const [eri, order] of [
    [ARRAYS.eri],
    [array([6, 6], (a, b) => packed(pair(a, b)))],
    [array([21], packed)],
    [array(FOUR, (p, q, r, s) => twoBody(p, r, q, s)), "(pr|qs)"],
    [{ ...array(FOUR, (s, r, q, p) => twoBody(p, s, q, r)), fortran: "True" }, "(ps|qr)"],
  ]) {
    const { groundEnergy, warnings } = inspect(npz({ ...ARRAYS, eri }));
    expect(groundEnergy).toBeCloseTo(expected, 10);
    expect(warnings.map((text) => /is (\(.*?\))/.exec(text)[1])).toEqual(order ? [order] : []);
  }
  expect(energy(npz(ARRAYS), { frozen: 1 })).toBeCloseTo(energy(FCIDUMP, { frozen: 1 }), 10);
  expect(energy(npz({ ...ARRAYS, nelec: undefined }), { particles: 3 })).toBeCloseTo(expected, 10);
});

test("a phase on each orbital leaves the energy as it is", () => {
  const phased = (shape, entry) => ({
    ...array([...shape, 2], (...at) => {
      const angle = at.slice(0, -1).reduce((sum, p, k) => sum + (k % 2 ? p * p : -p * p), 0);
      return entry(...at) * (at.at(-1) ? Math.sin(angle) : Math.cos(angle));
    }),
    shape,
    type: "<c16",
  });
  const { groundEnergy, warningCodes } = inspect(
    npz({ ...ARRAYS, h1: phased([N, N], oneBody), eri: phased(FOUR, twoBody) }),
  );
  expect(groundEnergy).toBeCloseTo(expected, 10);
  expect(warningCodes).toEqual(["chemists-order-assumed"]);
});

test("the newest HDF5 layouts are read, and one that can grow is refused by name", () => {
  for (const storage of [
    {},
    { chunks: FOUR, compression: "gzip" },
    { chunks: [2, 1, 3, 2] },
    { chunks: [2, 2, 1, 2], compression: "gzip" },
  ])
    expect(energy(hdf5(storage))).toBeCloseTo(expected, 10);
  expect(() => energy(hdf5({ chunks: FOUR, maxshape: [null, N, N, N] }))).toThrow(/without maxshape/);
});

test("changing any entry changes the molecule or is refused", () => {
  const outcome = (arrays) => {
    try {
      return energy(npz(arrays));
    } catch (error) {
      expect(error).toBeInstanceOf(InputError);
      return Number.POSITIVE_INFINITY;
    }
  };
  for (const [name, { shape, data }] of Object.entries(ARRAYS))
    for (let k = 0; k < data.length; k += runs(7, 1))
      expect(
        Math.abs(outcome({ ...ARRAYS, [name]: { shape, data: data.with(k, data[k] + 1) } }) - expected),
      ).toBeGreaterThan(1e-9);
});

test("a damaged HDF5 file gives a result or a clear error", () => {
  const whole = hdf5({ chunks: [2, 2, 1, 2], compression: "gzip" });
  let refused = 0;
  forSeeds(runs(20, 200), (g) => {
    try {
      energy(whole.with(g.int(0, whole.length), g.int(0, 256)));
    } catch (error) {
      expect(error).toBeInstanceOf(InputError);
      refused++;
    }
  });
  expect(refused).toBeGreaterThan(0);
});

test("what is missing, doubled or unused is named", () => {
  expect(() => energy(npz({ ...ARRAYS, h1: undefined }))).toThrow(/one-body integrals are missing/);
  expect(() => energy(npz({ ...ARRAYS, hcore: ARRAYS.h1 }))).toThrow(/both h1 and hcore/);
  expect(() => energy(npz({ ...ARRAYS, ms2: array([], () => 3) }))).toThrow(/disagree/);
  const antisymmetrised = array(FOUR, (p, q, r, s) => twoBody(p, r, q, s) - twoBody(p, s, q, r));
  expect(() => energy(npz({ ...ARRAYS, eri: undefined, h2: antisymmetrised }))).toThrow(/antisymmetrised/);
  expect(() => energy(npz({ ...ARRAYS, eri: antisymmetrised }))).toThrow(/antisymmetrised/);
  expect(inspect(npz({ ...ARRAYS, ecore: undefined, overlap: ARRAYS.h1 })).warningCodes).toEqual([
    "arrays-unused",
    "no-core-array",
  ]);
});

test("an array of three matrices is their list", () => {
  const dipole = (c, p, q) => Math.sin(c + 2 * pair(p, q));
  const strength = (matrix) =>
    inspectStudy(
      { hamiltonian: { file: "f" }, excitation: { operator: "one-body", matrix } },
      { files: { f: FCIDUMP, d: npy(array([3, N, N], dipole)) } },
    ).strength;
  const range = [0, 1, 2];
  expect(strength("d")).toBeCloseTo(
    strength(range.map((c) => range.map((p) => range.map((q) => dipole(c, p, q))))),
    10,
  );
});

test("IUHF without blocks is read over spin orbitals only if every integral keeps the spins", () => {
  const text = "&FCI NORB=4,NELEC=2,MS2=0,IUHF=1 /\n4 1 1 2 2\n4 3 3 4 4\n-1 3 1 0 0\n-1 4 2 0 0\n0 0 0 0 0";
  expect(inspect(text).warningCodes).toEqual(["spin-orbitals-found"]);
  expect(energy(text)).toBeCloseTo(2 - Math.sqrt(8), 10);
  expect(() => energy(text.replace("3 1 0 0", "2 1 0 0"))).toThrow(/block/);
});
