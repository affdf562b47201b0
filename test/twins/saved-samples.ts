// Small inputs as other programs save or print them, made up for the tests.
import { OpFiles, readTensorSnt } from "../../src/formats/interactions/imsrg.js";
import { readInt } from "../../src/formats/interactions/int.js";
import { readOrbits } from "../../src/formats/interactions/orbits.js";
import { readMatrix } from "../../src/formats/matrices/matrix.js";
import { readOperator } from "../../src/formats/operators/index.js";
import { readSymmer } from "../../src/formats/operators/symmer.js";
import { notify } from "../../src/warnings/warning.js";

const quiet = () => {};

/** Each is 1.5 − 0.5 X0 Z2 + 0.25 Y1. */
export const PRINTS = {
  Cirq: "1.500*I-0.500*X(q(0))*Z(q(2))+0.250*Y(q(1))\n",
  pytket: "{(): 1.50000000000000, (Xq[0], Zq[2]): -0.500000000000000, (Yq[1]): 0.250000000000000}\n",
  tequila: "+1.5000-0.5000X(0)Z(2)+0.2500Y(1)\n",
  pyQuil: "(1.5+0j)*I + (-0.5+0j)*X0*Z2 + (0.25+0j)*Y1\n",
  "pyQuil source": "1.5 - 0.5 * sX(0) * sZ(2) + 0.25 * sY(1)\n",
  "CUDA-Q labels": "[-0.5+0j] XIZ\n[1.5+0j] III\n[0.25+0j] IYI\n",
  "CUDA-Q sum": "(1.5+0i) + (-0.5+0i) * X0Z2 + (0.25+0i) * Y1\n",
  "CUDA-Q source": "1.5 - 0.5 * spin.x(0) * spin.z(2) + 0.25 * spin.y(1)\n",
  "sparse list": "[('', [], 1.5), ('ZX', [2, 0], -0.5), ('Y', [1], 0.25)]\n",
  SparseObservable: "<SparseObservable with 3 terms on 3 qubits: (1.5+0j)() + (-0.5+0j)(Z_2 X_0) + (0.25+0j)(Y_1)>\n",
  "HamLib JSON": '[[{}, 1.5],\n[{"0": "X", "2": "Z"}, -0.5],\n[{"1": "Y"}, 0.25]]\n',
  "Cirq repr":
    "cirq.PauliSum(cirq.LinearDict({frozenset(): (1.5+0j), frozenset({(cirq.LineQubit(2), cirq.Z), (cirq.LineQubit(0), cirq.X)}): (-0.5+0j), frozenset({(cirq.LineQubit(1), cirq.Y)}): (0.25+0j)}))\n",
  "OpenFermion terms": "{(): 1.5, ((0, 'X'), (2, 'Z')): -0.5, ((1, 'Y'),): 0.25}\n",
  "OpenFermion source": "QubitOperator('', 1.5) - 0.5 * QubitOperator('X0 Z2') + of.QubitOperator('Y1', 0.25)\n",
  "PennyLane source": "qml.Hamiltonian([1.5, -0.5, 0.25], [qml.I(), qml.X(0) @ qml.Z(2), qml.PauliY(1)])\n",
  "coefficients first": "[(1.5, 'III'), (-0.5, 'ZIX'), (0.25, 'IYI')]\n",
  typeset: "1.5 - 0.5·σ^x_0 ⊗ Z₂ + 0.25 y_{1}\n",
  "JSON records":
    '[{"pauli": "III", "coeff": 1.5},\n{"pauli": "ZIX", "coeff": [-0.5, 0]},\n{"pauli": "IYI", "coeff": 0.25}]\n',
  "table with parts": "pauli,real,imag\nIII,1.5,0\nZIX,-0.5,0\nIYI,0.25,0\n",
  "pandas CSV": ",pauli,coefficient\n0,III,1.5\n1,ZIX,-0.5\n2,IYI,0.25\n",
  "pandas print": "  pauli  coefficient\n0   III         1.50\n1   ZIX        -0.50\n2   IYI         0.25\n",
};

/** Each is [[2, −1.5], [−1.5, 3]]. */
export const PRINTED_MATRICES = {
  "NumPy print": "[[ 2.  -1.5]\n [-1.5  3. ]]\n",
  "NumPy repr": "array([[ 2. +0.j, -1.5+0.j],\n       [-1.5+0.j,  3. +0.j]])\n",
  "SciPy print":
    "<Compressed Sparse Row sparse matrix of dtype 'float64'\n\twith 4 stored elements and shape (2, 2)>\n  Coords\tValues\n  (0, 0)\t2.0\n  (0, 1)\t-1.5\n  (1, 0)\t-1.5\n  (1, 1)\t3.0\n",
  "pandas matrix": ",0,1\n0,2.0,-1.5\n1,-1.5,3.0\n",
  "printed pandas matrix": "     0    1\n0  2.0 -1.5\n1 -1.5  3.0\n",
};

export const SYMMER =
  '{"hamiltonian": {"III": [1.5, 0.0], "XIZ": [-0.5, 0.0], "IYI": [0.25, 0.0]},\n"data": {"qubit_encoding": "JW", "n_particles": 1}}\n';

export const SPS = "iso\n2\n0 1 1.5 1\n0 1 0.5 1\n";
export const SP = "t\n4 2\n2\n1 2\n1 1 1 3\n2 1 1 1\n";
export const PN_SP = "pn\n4 2\n4\n2 2 2\n1 1 1 3\n2 1 1 1\n3 1 1 3\n4 1 1 1\n";
export const INT = "-4 1.5 2.5 4 6 0.3\n1 1 1 1 0 1 -2.5\n1 1 1 2 1 0 3.25\n1 2 1 2 2 1 -0.75\n1 2 1 2 2 0 -4.5\n";
/** The same, with each charge state written out. */
export const UPN_INT = `-999 1.5 2.5 1.5 2.5 4 6 0.3
1 1 1 1 0 1 -2.5
3 3 3 3 0 1 -2.5
1 2 1 2 2 1 -0.75
3 4 3 4 2 1 -0.75
1 3 1 3 0 1 -2.5
1 3 1 4 1 0 3.25
1 3 3 2 1 0 3.25
1 4 1 4 2 1 -0.75
1 4 1 4 2 0 -4.5
1 4 3 2 2 1 -0.75
1 4 3 2 2 0 -4.5
3 2 3 2 2 1 -0.75
3 2 3 2 2 0 -4.5
`;

export const P_SHELL = [true, false].flatMap((proton) => [3, 1].map((twiceJ) => ({ n: 0, l: 1, twiceJ, proton })));

export const imsrgFile = (rows, rankT = 0) => `!  One-body matrix elements for tensor operator: test
!  Rank_J :  1
!  Rank_T :  ${rankT}
!  Parity :  +1
!  Zero body term:  0.000000
!  index n l 2j 2tz
!  1 0 1 1 -1
!  2 0 1 3 -1
!  3 0 1 1 1
!  4 0 1 3 1
${rows.join("\n")}
`;

export const readOp = (input, warn = quiet) =>
  new OpFiles(P_SHELL).read(input, notify(warn)).operator({}, notify(warn));

const TWO_BODY_ROWS = ["1 1 1 2 0 1 0.25", "2 4 2 4 3 3 -1.5", "3 2 2 4 2 3 0.75"];
const TENSOR_SNT = `2 2 2 2
1 0 1 1 -1
2 0 1 3 -1
3 0 1 1 1
4 0 1 3 1
! reduced matrix elements
2 0 20
1 2 -1.25
2 1 1.25
3 0 20.0
${TWO_BODY_ROWS.join("\n")}
`;

export function interactionOf(text, orbits, onWarning = quiet) {
  const { oneBody, twoBody, ...rest } = readInt(text, readOrbits(orbits, quiet), { warn: notify(onWarning) });
  const atMass = (element) => ({ ...element, value: element.value(9) });
  return { ...rest, oneBody: oneBody.map(atMass), twoBody: twoBody.map(atMass) };
}

export const SAVED_READERS = [
  ...Object.entries(PRINTS).map(([name, text]) => [
    name,
    text,
    (input, onWarning = quiet) => readOperator(input, { onWarning }),
  ]),
  ...Object.entries(PRINTED_MATRICES).map(([name, text]) => [
    name,
    text,
    (input, warn = quiet) => readMatrix(input, notify(warn)),
  ]),
  ["Symmer", SYMMER, (input, warn = quiet) => readSymmer(input, notify(warn))],
  [".sps orbits", SPS, (input, warn = quiet) => readOrbits(input, notify(warn))],
  [".sp orbits", PN_SP, (input, warn = quiet) => readOrbits(input, notify(warn))],
  [".int", INT, (input, warn) => interactionOf(input, SPS, warn)],
  ["proton-neutron .int", UPN_INT.replace("-999", "-13"), (input, warn) => interactionOf(input, PN_SP, warn)],
  ["IMSRG", imsrgFile(["1 1 0.5", "1 2 -1.25", "2 1 1.25", "3 3 0.75", "4 4 2.5"]), readOp],
  ["IMSRG two-body", imsrgFile(TWO_BODY_ROWS), readOp],
  [
    "IMSRG tensor",
    TENSOR_SNT,
    (input, warn = quiet) => readTensorSnt(input, P_SHELL, notify(warn)).operator({}, notify(warn)),
  ],
];
