import { deflateSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { readCounts } from "../../src/formats/measurements/counts.js";
import { InputError } from "../../src/support/errors.js";
import { runs } from "../twins/random.js";

const read = (result, changes = {}) =>
  readCounts({ results: [result] }, { names: ["m1-re"], qubits: 3, verified: false, ...changes })[0];

const typed = (__type__, __value__) => ({ __type__, __value__ });
function npy(rows) {
  const header = `{'descr': '|u1', 'fortran_order': False, 'shape': (${rows.length}, ${rows[0].length}), }`.padEnd(117);
  return Buffer.concat([Buffer.from(`\x93NUMPY\x01\x00\x76\x00${header}\n`, "latin1"), Buffer.from(rows.flat())]);
}
const encoded = (bytes, num_bits, name = "m1-re") =>
  typed("SamplerPubResult", {
    data: typed("DataBin", {
      field_names: ["c"],
      shape: [],
      fields: { c: typed("BitArray", { array: typed("ndarray", deflateSync(bytes).toString("base64")), num_bits }) },
    }),
    metadata: { circuit_metadata: { name } },
  });
const sampled = (samples, num_bits) => ({ data: { c: { samples, num_bits } } });

/** The outcomes 000, 001, 011 and 100, with the ancilla on the left. */
const FORMS = {
  memory_slots: { header: { memory_slots: 3 }, data: { counts: { "0x0": 1, "0x1": 1, "0x3": 1, "0x4": 1 } } },
  memory: { header: { memory_slots: 3 }, data: { memory: ["0x0", "0x1", "0x3", "0x4"] } },
  "SamplerV2's samples": sampled(["0x0", "0x1", "0x3", "0x4"], 3),
  RuntimeEncoder: encoded(npy([[0], [1], [3], [4]]), 3),
  "Braket's measurements": {
    measuredQubits: [0, 1, 2],
    measurements: [
      [0, 0, 0],
      [1, 0, 0],
      [1, 1, 0],
      [0, 0, 1],
    ],
  },
  "Braket's counts": { measured_qubits: [1, 2, 0], measurement_counts: { "000": 1, "001": 1, 101: 1, "010": 1 } },
  "Braket's probabilities": {
    measuredQubits: [0, 1, 2],
    taskMetadata: { shots: 4 },
    measurementProbabilities: { "000": 0.25, 100: 0.25, 110: 0.25, "001": 0.25 },
  },
};

test.each(Object.entries(FORMS))("the ancilla is found in %s", (_, result) => {
  expect(read(result)).toEqual({ reading: [0.75, 0.25], shots: 4 });
  expect(read(result, { verified: true })).toEqual({ reading: [0.25, 0.25], shots: 4 });
});

test("a saved PrimitiveResult is matched by name, and its highest byte comes first", () => {
  const pub_results = [encoded(npy([[2, 0]]), 10, "m1-im"), encoded(npy([[0, 2]]), 10)];
  const expected = { names: ["m1-re", "m1-im"], qubits: 10, verified: false };
  expect(readCounts(typed("PrimitiveResult", { pub_results }), expected).map(({ reading }) => reading)).toEqual([
    [1, 0],
    [0, 1],
  ]);
});

test("0x1 is the ancilla only if that alone was measured", () => {
  const counts = { "0x1": 5 };
  expect([1, 3].map((memory_slots) => read({ header: { memory_slots }, data: { counts } }).reading[1])).toEqual([1, 0]);
});

test("Braket's qubits may lack an idle one, or be the device's", () => {
  expect(read({ measuredQubits: [0, 2], measurements: [[0, 1]] }).reading).toEqual([0, 1]);
  const placed = { measuredQubits: [4, 5, 7], measurements: [[1, 0, 0]] };
  expect(read(placed, { layouts: [[7, 5, 4]] }).reading).toEqual([0, 1]);
  expect(() => read(FORMS["Braket's measurements"], { layouts: [[2, 1, 0]] })).toThrow(/circuit's or the device's/);
});

test.each([
  [{ data: { counts: { "0x4": 1 } } }, /memory_slots/],
  [sampled(["0x8"], 3), /outcome of 3 bits/],
  [sampled(["0x1"], 4), /1 or 3 bits.*add no measurements/],
  [sampled([1], 1), /outcome as text/],
  [{ data: { a: { samples: [] }, b: { samples: [] } } }, /register c/],
  [encoded(npy([[0], [1]]).subarray(0, -1), 1), /array of bytes/],
  [{ data: { c: { array: "bm90IHppcHBlZA==" } } }, /damaged/],
  [{ measuredQubits: [0, 1], measurements: [[0, 1]] }, /the last of the qubits 0 to 2/],
  [{ measuredQubits: [2], taskMetadata: { shots: 3 }, measurementProbabilities: { 0: 0.5, 1: 0.5 } }, /whole number/],
])("a result that cannot be read for certain is refused (%#)", (result, message) => {
  expect(() => read(result)).toThrow(message);
});

test("a result with any one value replaced is read or refused, and never crashes", () => {
  const replace = (text, at, value) => {
    let k = 0;
    return JSON.parse(text, (_, old) => (k++ === at ? value : old));
  };
  const texts = Object.values(FORMS).map((form) => JSON.stringify(form));
  fc.assert(
    fc.property(fc.constantFrom(...texts), fc.nat(20), fc.jsonValue({ maxDepth: 2 }), (text, at, value) => {
      try {
        expect(read(replace(text, at, value)).shots).toBeGreaterThan(0);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
      }
    }),
    { seed: 1, numRuns: runs(1000, 20_000) },
  );
});
