// What the programs of condensed matter and chemistry write.
import { readBroombridge } from "../../src/formats/interactions/broombridge.js";
import { readHphi } from "../../src/formats/lattices/hphi.js";
import { readOperator } from "../../src/formats/operators/index.js";
import { writeOut } from "../../src/models/system.js";
import { notify } from "../../src/warnings/warning.js";

const quiet = () => {};
const operator = (input, onWarning = quiet) => readOperator(input, { onWarning });
const hphi = (input, warn = quiet) => writeOut(readHphi(input, notify(warn)));

export const BROOMBRIDGE = `format: {version: '0.2'}
problem_description:
- coulomb_repulsion: {units: hartree, value: 0.75}
  energy_offset: {units: hartree, value: -0.25}
  n_orbitals: 2
  n_electrons: 2
  hamiltonian:
    one_electron_integrals:
      format: sparse
      units: hartree
      values:
      - [2, 1, -1.0]
    two_electron_integrals:
      format: sparse
      index_convention: mulliken
      units: hartree
      values:
      - [1, 1, 1, 1, 4.0]
      - {key: [2, 2, 2, 2], value: 4.0}
`;

export const LATTICE_READERS = [
  ["InteractionOperator", "() 0.5\n((0, 1), (1, 0)) -1.25\n((1, 1), (0, 1), (3, 0), (2, 0)) (0.25+2j)\n", operator],
  [
    "TRIQS",
    "2.5 + -1.5*c_dag('down',0)*c('down',1) +\n(0.5+2j)*c_dag('down',1)*c_dag('up',1)*c('up',0)*c('down',0)\n",
    operator,
  ],
  [
    "QuSpin",
    "basis = spin_basis_1d(L=3, pauli=False)\nstatic = [['zz', [[1.5, 0, 1], [-0.5, 1, 2]]],\n['+-', [[2j, 0, 2]]]]\n",
    operator,
  ],
  ["scaled array", "SparsePauliOp(['ZZ', 'IX'],\ncoeffs=-2*np.array([1.5, 0.5])/3)\n", operator],
  [
    "HPhi's spins",
    'L = 4\nmodel = "Spin"\nlattice = "chain"\nJx = 1.5\nJy = 1.5\nJ\' = -0.5\nh = 0.25\n2Sz = 0\n',
    hphi,
  ],
  [
    "HPhi's electrons",
    'W = 2\nL = 3\nmodel = "Fermion Hubbard"\nlattice = "square"\nt = -1.5\nU = 4.0\nnelec = 4\n',
    hphi,
  ],
  ["Broombridge", BROOMBRIDGE, (input, warn = quiet) => readBroombridge(input, notify(warn))],
];
