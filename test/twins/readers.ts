import { readCounts } from "../../src/formats/counts.js";
import { readDocument } from "../../src/formats/document.js";
import { readFcidump } from "../../src/formats/fcidump.js";
import { readCalibrationCsv } from "../../src/formats/ibm-csv.js";
import { readMatrix } from "../../src/formats/matrix.js";
import { readMomentsTable } from "../../src/formats/moments-table.js";
import { readOperator } from "../../src/formats/operators/index.js";
import { readQasm } from "../../src/formats/qasm-reader.js";
import { readSnt } from "../../src/formats/snt.js";
import { decodeText } from "../../src/formats/text.js";
import { shellModel } from "../../src/models/shell/hamiltonian.js";
import { deviceOf } from "../../src/noise/device.js";
import { parseStudy } from "../../src/study/parse.js";
import * as samples from "./samples.js";

const quiet = () => {};

/** Every kind of text input: its name, a sample, and its reader. */
export const READERS = [
  ...Object.entries(samples.OPERATORS).map(([name, text]) => [name, text, readOperator]),
  [
    "FermionicOp",
    "Fermionic Operator\nnumber spin orbitals=3, number terms=2\n  -0.5 * ( +_0 -_1 )\n+ 1.5 * ( +_1 -_0 )\n",
    readOperator,
  ],
  ["FCIDUMP", samples.FCIDUMP, readFcidump],
  ["interaction", samples.SNT, (input) => shellModel(readSnt(input), { protons: 0, neutrons: 0 })],
  ["matrix", samples.MATRIX, readMatrix],
  ["Matrix Market", "%%MatrixMarket matrix coordinate real symmetric\n2 2 2\n1 1 0.5\n2 1 -1.5\n", readMatrix],
  ["OpenQASM", samples.QASM, readQasm],
  ["calibration", samples.CALIBRATION, (input) => deviceOf(readCalibrationCsv(decodeText(input)), quiet)],
  ["moments", samples.MOMENTS, (input) => readMomentsTable(decodeText(input), quiet)],
  [
    "counts",
    '{\n"m1-re": {"0": 7, "1": 3},\n"m1-im": {"0x1": 4}\n}\n',
    (input) => readCounts(readDocument(decodeText(input)), { names: ["m1-re", "m1-im"], qubits: 3, verified: false }),
  ],
  ["study", samples.STUDY, parseStudy],
];
