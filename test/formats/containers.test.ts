import { gzipSync } from "node:zlib";
import { zipSync } from "fflate/browser";
import h5wasm from "h5wasm";
import { beforeAll, describe, expect, test } from "vitest";
import { inspectStudy } from "../../src/api/entry.js";
import { textOfHdf5 } from "../../src/formats/containers/hdf5.js";
import { readFcidump } from "../../src/formats/interactions/fcidump.js";
import { readMatrix, readStoredMatrix } from "../../src/formats/matrices/matrix.js";
import { readOperator } from "../../src/formats/operators/index.js";
import { InputError } from "../../src/support/errors.js";
import { LIMITS } from "../../src/support/limits.js";
import { problemFrom } from "../twins/problem-from.js";
import { forSeeds, runs } from "../twins/random.js";

// A limit that a small file can pass. Test files share their modules, so a mock would miss those already loaded.
beforeAll(() => {
  const { fileBytes } = LIMITS;
  LIMITS.fileBytes = 200_000;
  return () => Object.assign(LIMITS, { fileBytes });
});

const { FS } = await h5wasm.ready;

/** Written by the HDF5 library itself. Arrays are compressed, as OpenFermion's are. */
function hdf5(sets) {
  const file = new h5wasm.File("test.h5", "w");
  for (const [name, set] of Object.entries(sets)) {
    if (name.includes("/")) file.create_group(name.split("/")[0]);
    file.create_dataset(set.shape ? { name, ...set, chunks: set.shape, compression: "gzip" } : { name, data: set });
  }
  file.close();
  return FS.readFile("test.h5");
}

function npy(type, shape, bytes) {
  const header = `{'descr': '${type}', 'fortran_order': False, 'shape': (${shape}), }\n`;
  return Buffer.concat([
    Buffer.from(`\x93NUMPY\x01\0${String.fromCharCode(header.length)}\0${header}`, "latin1"),
    bytes,
  ]);
}
const reals = (values, shape = `${values.length},`) => npy("<f8", shape, Buffer.from(Float64Array.from(values).buffer));
const indices = (values) => npy("<i4", `${values.length},`, Buffer.from(Int32Array.from(values).buffer));
const npz = (arrays) => zipSync(Object.fromEntries(Object.entries(arrays).map(([name, a]) => [`${name}.npy`, a])));
const sparse = (format, rows, data, others) =>
  npz({
    ...Object.fromEntries(Object.entries(others).map(([name, values]) => [name, indices(values)])),
    format: npy("|S3", "", Buffer.from(format)),
    shape: indices([rows, rows]),
    data: reals(data),
  });

/** Each is [[1, 2], [0, 3]]. */
const SCIPY = {
  csr: sparse("csr", 2, [1, 2, 3], { indices: [0, 1, 1], indptr: [0, 2, 3] }),
  csc: sparse("csc", 2, [1, 2, 3], { indices: [0, 0, 1], indptr: [0, 1, 3] }),
  coo: sparse("coo", 2, [1, 0.5, 1.5, 3], { row: [0, 0, 0, 1], col: [0, 1, 1, 1] }),
  dia: sparse("dia", 2, [1, 3, 99, 2], { offsets: [0, 1] }),
};

const HAMLIB = hdf5({ "ham_JW-2": "1.5 [] +\n-0.5 [X0 Z1]", "probes/z": "1.0 [Z1]" });
const molecule = (two, shape) =>
  hdf5({
    one_body_integrals: { data: Float64Array.of(-1.25, 0.1, 0.1, -0.5), shape: [2, 2] },
    two_body_integrals: { data: two, shape },
    n_electrons: 2,
    multiplicity: 1,
    nuclear_repulsion: 0.75,
  });
/** (12|12) = 0.2 and (11|22) = 0.6, as ⟨pq|sr⟩ at [p, q, r, s]. */
const MOLECULE = molecule(
  Float64Array.of(0.7, 0, 0, 0.2, 0, 0.2, 0.6, 0, 0, 0.6, 0.2, 0, 0.2, 0, 0, 0.65),
  [2, 2, 2, 2],
);

test("a container of over 100 kB is emulated like a small one", () => {
  const matrix = reals([1, 0, 0, -2], "2, 2");
  const text = `-0.5 + 1.5 Z0\n# ${"-".repeat(110_000)}`;
  for (const [file, key] of [
    [zipSync({ "h.npy": matrix, "other.npy": reals(Array(14_000).fill(1)) }, { level: 0 }), "h"],
    [gzipSync(text, { level: 0 })],
    [hdf5({ h: text })],
  ])
    expect(inspectStudy({ hamiltonian: { file: "h", key } }, { files: { h: file } }).groundEnergy).toBeCloseTo(-2, 9);
});

describe("HDF5", () => {
  test("a key picks the Hamiltonian and the excitation", () => {
    const study = { hamiltonian: { file: "h", key: "./ham_JW-2" }, excitation: { file: "h", key: "/probes/z" } };
    const { hamiltonian, excitations } = problemFrom(study, { h: gzipSync(HAMLIB) });
    expect(hamiltonian).toEqual(readOperator("1.5 - 0.5 X0 Z1"));
    expect(excitations[0].operator).toEqual(readOperator("1 Z1"));
  });

  test("without the right key, the choices are named", () => {
    for (const key of [undefined, "ham", "constructor"])
      expect(() => textOfHdf5(HAMLIB, key)).toThrow(/ham_JW-2, probes/);
    expect(() => textOfHdf5(HAMLIB, "probes")).toThrow(/is a group.* z/);
    expect(() => textOfHdf5(MOLECULE, "one_body_integrals")).toThrow(/not operator text/);
  });

  test("a molecule is the FCIDUMP of the same integrals", () => {
    const rows = "0.7 1 1 1 1\n0.2 2 1 2 1\n0.6 2 2 1 1\n0.65 2 2 2 2\n-1.25 1 1 0 0\n0.1 2 1 0 0\n-0.5 2 2 0 0";
    const termsOf = (text) =>
      new Set(
        readFcidump(text).hamiltonian.terms.flatMap(({ ladders, coefficient: { re } }) =>
          re ? JSON.stringify([ladders, re]) : [],
        ),
      );
    expect(termsOf(textOfHdf5(MOLECULE))).toEqual(termsOf(`&FCI NORB=2,NELEC=2,MS2=0 /\n${rows}\n0.75 0 0 0 0`));
  });

  test("a file that is cut short is refused", () =>
    expect(() => textOfHdf5(HAMLIB.subarray(0, -1), "probes/z")).toThrow(/cut short/));
});

describe(".npz", () => {
  test.each(Object.entries(SCIPY))("SciPy's %s", (_, file) =>
    expect([...readMatrix(file).values]).toEqual([1, 0, 2, 0, 0, 0, 3, 0]),
  );

  test("unsigned integers are read at their full size", () => {
    for (const [type, array] of [
      ["<u2", Uint16Array.of(3, 2 ** 15)],
      ["<u4", Uint32Array.of(3, 2 ** 31)],
      ["<u8", BigUint64Array.of(3n, 2n ** 63n)],
    ])
      expect([...readMatrix(npy(type, "2,", Buffer.from(array.buffer))).values]).toEqual([3, 0, Number(array[1]), 0]);
  });

  test("a key picks one of several arrays", () => {
    const file = npz({ h: reals([1, 2, 2, 3], "2, 2"), v: reals([4]) });
    expect([...readStoredMatrix(file, () => {}, "v").values]).toEqual([4, 0]);
    expect(() => readMatrix(file)).toThrow(/key.*h, v/);
    expect(() => readMatrix(npz({ h: npy("|O", "1,", Buffer.from("pickle")) }))).toThrow(/float64/);
  });

  test("a sparse Hamiltonian and its excitation may have 4,096 rows", () => {
    const row = Array.from({ length: 4096 }, (_, k) => k);
    const flip = (mask) =>
      sparse(
        "coo",
        4096,
        row.map(() => 1),
        { row, col: row.map((k) => k ^ mask) },
      );
    const study = { hamiltonian: { file: "h" }, excitation: { file: "v" } };
    const { hamiltonian, excitations } = problemFrom(study, { h: flip(1), v: flip(2048) });
    expect(hamiltonian).toEqual(readOperator("1 X0", { qubits: 12 }));
    expect(excitations[0].operator).toEqual(readOperator("1 X11"));
  });
});

test("nothing unpacks beyond the limit", () => {
  const zeros = new Float64Array(30_000);
  expect(() => readMatrix(gzipSync(zeros))).toThrow(/unpacked bytes exceed/);
  expect(() => readMatrix(npz({ h: reals(zeros) }))).toThrow(/unpacked bytes exceed/);
  expect(() => textOfHdf5(molecule(zeros, [30_000]))).toThrow(/unpacked bytes exceed/);
});

function outcomeOf(read, file) {
  try {
    return read(file);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

test.each([
  ["gzip", gzipSync("2 -1\n-1 3")],
  [".npz", SCIPY.csr],
])("a changed byte of a %s file is refused, or leaves the matrix as it is", (_, file) => {
  const original = readMatrix(file);
  for (let at = 0; at < file.length; at++)
    expect(outcomeOf(readMatrix, file.with(at, file[at] ^ 4)) ?? original, `byte ${at}`).toEqual(original);
});

test.each([
  ["HamLib", HAMLIB, "probes/z"],
  ["molecule", MOLECULE, undefined],
])("a damaged %s file gives text or a clear error", (_, file, key) => {
  const used = [...file.keys()].filter((at) => file[at] !== 0);
  let refused = 0;
  forSeeds(runs(100, 5000), (g) => {
    const damaged = file.slice();
    for (let edits = g.int(1, 8); edits > 0; edits--) damaged[g.pick(used) + g.int(0, 3)] = g.int(0, 255);
    if (outcomeOf((bytes) => textOfHdf5(bytes, key), damaged) === undefined) refused++;
  });
  expect(refused).toBeGreaterThan(20);
});
