// No reader may drop input without a word.
import { isDeepStrictEqual } from "node:util";
import { expect, test } from "vitest";
import { readMatrix } from "../../src/formats/matrices/matrix.js";
import { InputError } from "../../src/support/errors.js";
import { runs } from "../twins/random.js";
import { READERS, readNucleus } from "../twins/readers.js";

/** The result with its warnings, or undefined if the input is refused. */
function outcomeOf(read, input) {
  const warnings = [];
  try {
    return { result: read(input, (warning) => warnings.push(warning)), warnings };
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** For each sample, the numbers that carry no meaning. A pattern matches the text up to the end of the number. */
const MEANINGLESS = {
  "NumPy scalars": [[/np\.(?:float|complex)\d+$/, "a type's width does not change the digits printed"]],
  "Qiskit list": [[/np\.complex\d+$/, "a type's width does not change the digits printed"]],
  "old PennyLane": [[/\[I\d$/, "the identity is the same on every wire"]],
  PennyLane: [[/I\(\d$/, "the identity is the same on every wire"]],
  "long PennyLane": [[/I\(\[[\d, ]*$/, "the identity is the same on every wire"]],
  "PennyLane with wires": [[/Identity\(wires=\[\d$/, "the identity is the same on every wire"]],
  ".sps orbits": [[/\.5 \d$/, "the weights truncate BIGSTICK's space, and the whole space is used here"]],
  "proton-neutron .int": [[/\n1 3 1 4 1 0$/, "the parts of T = 0 and 1 are added, and this element has only one"]],
  IMSRG: [[/index n l 2(?:j 2)?$/, "a comment"]],
  "IMSRG two-body": [[/index n l 2(?:j 2)?$/, "a comment"]],
  "IMSRG tensor": [
    [/^2 2 2(?: 2)?$/, "the core is the Hamiltonian's"],
    [/ 0 20(?:\.0)?$/, "hw is a note, which scales nothing"],
  ],
  "SciPy print": [[/float\d+$/, "a type's width does not change the digits printed"]],
  Broombridge: [[/version: '0\.2$/, "the versions that are read mean the same by these keys"]],
  FCIDUMP: [[/ORBSYM=[\d,]*$/, "point-group labels do not choose the sector"]],
  interaction: [
    [/^![^\n]*$/, "a comment"],
    [/\n2 0$/, "the one-body methods 0 and 1 both leave the energies unscaled"],
  ],
  OpenQASM: [[/creg c\[\d$/, "final measurements are ignored, and so is the register that takes them"]],
  calibration: [[/\nQ\d(?:,[^,]*){3}$/, "the readout error is the mean of the next two columns, which are used"]],
  moments: [[/\n0,1,0,\d$/, "moment 0 is not measured, so it has no shots"]],
};

/** Each run of digits is changed alone, so a mantissa, a fraction, an exponent and an index are all tried. */
function unnoticed(text, read) {
  const original = outcomeOf(read, text);
  expect(original).toBeDefined();
  return [...text.matchAll(/\d+/g)]
    .filter(({ 0: digits, index }) =>
      [1, 2].some((step) => {
        const changed = String(Number(digits) + step).padStart(digits.length, "0");
        return isDeepStrictEqual(
          outcomeOf(read, text.slice(0, index) + changed + text.slice(index + digits.length)),
          original,
        );
      }),
    )
    .map(({ 0: digits, index }) => text.slice(0, index + digits.length));
}

/** With valence nucleons, so that the mass scaling of the two-body elements acts. */
const nucleus = (input, onWarning) => readNucleus(input, 2, onWarning);

test.each(READERS)("changing any number in %s changes the result, or is warned of or refused", (name, text, read) => {
  const excuses = (MEANINGLESS[name] ?? []).map(([pattern]) => pattern);
  const found = unnoticed(text, name === "interaction" ? nucleus : read);
  expect(
    found
      .filter((head) => !excuses.some((excuse) => excuse.test(head)))
      .map((head) => head.slice(-40).replaceAll("\n", "|")),
  ).toEqual([]);
  expect(excuses.filter((excuse) => !found.some((head) => excuse.test(head)))).toEqual([]);
});

test("changing any byte of a .npy array, its version or its shape changes the matrix or is refused", () => {
  const header = "{'descr': '<c16', 'fortran_order': False, 'shape': (2, 2), }\n";
  const file = Buffer.concat([
    Buffer.from([0x93, ...Buffer.from("NUMPY"), 1, 0, header.length, 0]),
    Buffer.from(header),
    Buffer.from(Float64Array.of(1, 2, 3, 4, 5, 6, 7, 8).buffer),
  ]);
  const original = outcomeOf(readMatrix, file);
  expect(original.result.values[7]).toBe(8);
  for (let at = 0; at < file.length; at++) {
    if (at >= 10 && at < 10 + header.length && !/\d/.test(header[at - 10])) continue;
    for (const step of [-1, 1])
      expect(outcomeOf(readMatrix, file.with(at, file[at] + step)), `byte ${at}`).not.toEqual(original);
  }
  expect(() => readMatrix(Buffer.concat([file, file]))).toThrow(/after its array/);
});

test.each(READERS)("a title above %s is named in a warning", (_, text, read) => {
  const { result, warnings } = outcomeOf(read, `Results of the second attempt\n${text}`);
  expect(result).toEqual(read(text));
  expect(warnings.join()).toContain("Results of the second attempt");
});

test.each(READERS)("a stray line anywhere in %s is noticed", (_, text, read) => {
  const original = outcomeOf(read, text);
  const lines = text.trimEnd().split("\n");
  for (const stray of ["7.5", "7.5 stray words"])
    for (let at = 0; at <= lines.length; at++) {
      const changed = lines.toSpliced(at, 0, stray).join("\n");
      expect(outcomeOf(read, changed), changed).not.toEqual(original);
    }
});

test.each(READERS)("a spreadsheet's error in place of a number in %s is refused", (name, text, read) => {
  const excuses = (MEANINGLESS[name] ?? []).map(([pattern]) => pattern);
  const numbers = [...text.matchAll(/(?<![\w.])-?\d(?!q")[\d.]*(?:e-?\d+)?/g)].filter(
    ({ 0: number, index }) => !excuses.some((excuse) => excuse.test(text.slice(0, index + number.length))),
  );
  const errors = ["#REF!", "#DIV/0!", "#N/A", "#NAME?"];
  for (let turn = 0; turn < runs(1, errors.length); turn++)
    for (const [k, { 0: number, index }] of numbers.entries()) {
      const failed = errors[(k + turn) % errors.length];
      const changed = text.slice(0, index) + failed + text.slice(index + number.length);
      expect(outcomeOf(read, changed), changed).toBeUndefined();
    }
});
