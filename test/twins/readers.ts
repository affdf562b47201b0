import { readCalibrationCsv } from "../../src/formats/devices/ibm-csv.js";
import { readBackendProperties } from "../../src/formats/devices/ibm-properties.js";
import { readCalibration } from "../../src/formats/devices/index.js";
import { readFcidump } from "../../src/formats/interactions/fcidump.js";
import { readSnt } from "../../src/formats/interactions/snt.js";
import { readMatrix } from "../../src/formats/matrices/matrix.js";
import { readCounts } from "../../src/formats/measurements/counts.js";
import { readMomentsTable } from "../../src/formats/measurements/moments-table.js";
import { readOperator } from "../../src/formats/operators/index.js";
import { readQasm } from "../../src/formats/programs/qasm-reader.js";
import { readDocument } from "../../src/formats/text/document.js";
import { decodeText } from "../../src/formats/text/text.js";
import { shellModel } from "../../src/models/shell/hamiltonian.js";
import { writeOut } from "../../src/models/system.js";
import { deviceOf } from "../../src/noise/device.js";
import { parseStudy } from "../../src/study/parse.js";
import { notify } from "../../src/warnings/warning.js";
import { LATTICE_READERS } from "./lattice-samples.js";
import * as samples from "./samples.js";
import { SAVED_READERS } from "./saved-samples.js";

const quiet = () => {};

const operator = (input, onWarning = quiet) => readOperator(input, { onWarning });
const counts = (input, warn = quiet) =>
  readCounts(
    readDocument(decodeText(input), notify(warn)),
    { names: ["m1-re", "m1-im"], qubits: 3, verified: false },
    notify(warn),
  );

/** All that an interaction decides: the terms, and the orbits and conventions of the excitations. */
export function readNucleus(input, valence, onWarning) {
  const model = shellModel(readSnt(input, { onWarning }), { protons: valence, neutrons: valence });
  const { interaction: _, ...conventions } = model.system.structure;
  return { ...writeOut(model), ...conventions };
}

/** Every kind of text input: its name, a sample, and its reader, which may be given a callback for warnings. */
export const READERS = [
  ...Object.entries(samples.OPERATORS).map(([name, text]) => [name, text, operator]),
  [
    "FermionicOp",
    "Fermionic Operator\nnumber spin orbitals=3, number terms=2\n  -0.5 * ( +_0 -_1 )\n+ 1.5 * ( +_1 -_0 )\n",
    operator,
  ],
  ["FermionicOp repr", "FermionicOp({'+_0 -_1': -0.5,\n'+_1 -_0': (1.5+2j)}, num_spin_orbitals=3, )\n", operator],
  ["FermionOperator", "FermionOperator:\n2.5 [] +\n-0.5 [2^ 0] +\n(1.5-2j) [0^ 1^ 3 2]\n", operator],
  ...SAVED_READERS,
  ...LATTICE_READERS,
  ["FCIDUMP", samples.FCIDUMP, (input, onWarning = quiet) => readFcidump(input, { onWarning })],
  ["interaction", samples.SNT, (input, onWarning = quiet) => readNucleus(input, 0, onWarning)],
  ["matrix", samples.MATRIX, (input, warn = quiet) => readMatrix(input, notify(warn))],
  [
    "Matrix Market",
    "%%MatrixMarket matrix coordinate real symmetric\n2 2 2\n1 1 0.5\n2 1 -1.5\n",
    (input, warn = quiet) => readMatrix(input, notify(warn)),
  ],
  [
    "dense Matrix Market",
    "%%MatrixMarket matrix array complex hermitian\n2 2\n0.5 0\n-1.5 2\n3 0\n",
    (input, warn = quiet) => readMatrix(input, notify(warn)),
  ],
  ["OpenQASM", samples.QASM, (input, onWarning = quiet) => readQasm(input, { onWarning })],
  ["OpenQASM 3", samples.QASM_3, (input, onWarning = quiet) => readQasm(input, { onWarning })],
  [
    "IonQ",
    samples.IONQ,
    (input, warn = quiet) => deviceOf(readCalibration(input, notify(warn)).calibration, notify(warn)),
  ],
  [
    "calibration",
    samples.CALIBRATION,
    (input, warn = quiet) => deviceOf(readCalibrationCsv(decodeText(input), notify(warn)), notify(warn)),
  ],
  [
    "backend properties",
    samples.PROPERTIES,
    (input, warn = quiet) =>
      deviceOf(readBackendProperties(readDocument(decodeText(input), notify(warn)), notify(warn)), notify(warn)),
  ],
  ["moments", samples.MOMENTS, (input, warn = quiet) => readMomentsTable(decodeText(input), notify(warn))],
  ["counts", '{\n"m1-re": {"0": 7, "1": 3},\n"m1-im": {"0x1": 4}\n}\n', counts],
  ["Result", samples.RESULT, counts],
  ["study", samples.STUDY, (input, onWarning = quiet) => parseStudy(input, [], { onWarning })],
  ["typed study", samples.TYPED_STUDY, (input, onWarning = quiet) => parseStudy(input, [], { onWarning })],
];
