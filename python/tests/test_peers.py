"""Objects of other packages go in, and what comes out is held to those packages' own answers."""

from datetime import datetime
from types import SimpleNamespace

import numpy as np
import openfermion as of
import pytest
from pyscf import ao2mo, fci, gto, mcscf
from pyscf.tools import fcidump
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import Parameter
from qiskit.circuit.random import random_circuit
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import SparsePauliOp, Statevector, random_statevector
from qiskit.transpiler import CouplingMap
from qiskit_aer import AerSimulator
from qiskit_aer.primitives import SamplerV2

import fourier_moments as fm

pytestmark = pytest.mark.filterwarnings("ignore::fourier_moments.StudyWarning")

EXACT = {"evolution": {"method": "exact"}, "shots": "exact", "plan": {"timeStep": 0.3, "moments": 3}}
PAULIS = SparsePauliOp(["IXY", "ZIZ", "IIX", "YZI", "III"], [1 / 3, -np.pi / 4, 0.7, 0.123456789012, 0.2])
CHAIN = "H 0 0 0; H 0 0.2 0.8; H 0.3 0 1.9; H 0 0 2.9"


def expect_moments(result, matrix, vector):
    energies, states = np.linalg.eigh(matrix)
    weights = abs(states.conj().T @ vector) ** 2
    expected = np.exp(-0.3j * np.outer(range(4), energies)) @ weights
    np.testing.assert_allclose(result.moments.re + 1j * result.moments.im, expected, atol=1e-11)


@pytest.mark.parametrize("seed", range(2))
def test_qiskit_operator_and_circuit(seed):
    circuit = random_circuit(3, 3, seed=seed)
    expect_moments(fm.run(EXACT, hamiltonian=PAULIS, state=circuit), PAULIS.to_matrix(), Statevector(circuit).data)


def test_initialized_circuit_state_vector_and_matrix():
    vector = random_statevector(8, seed=3)
    circuit = QuantumCircuit(3)
    circuit.initialize(vector)
    for state in (circuit, vector):
        expect_moments(fm.run(EXACT, hamiltonian=PAULIS.to_matrix(), state=state), PAULIS.to_matrix(), vector.data)


def test_routed_circuit_is_read_through_its_layout():
    circuit = random_circuit(3, 4, max_operands=2, seed=5)
    routed = transpile(circuit, coupling_map=CouplingMap.from_line(3), initial_layout=[2, 0, 1], seed_transpiler=1)
    assert routed.layout.final_index_layout() != [0, 1, 2]
    expect_moments(fm.run(EXACT, hamiltonian=PAULIS, state=routed), PAULIS.to_matrix(), Statevector(circuit).data)


def test_complex_excitation():
    excitation = SparsePauliOp(["IIX", "IYI"], [0.5, 0.3 - 0.2j])
    ground = np.linalg.eigh(PAULIS.to_matrix())[1][:, 0]
    expected = np.linalg.norm(excitation.to_matrix() @ ground) ** 2
    assert fm.inspect(hamiltonian=PAULIS, excitation=excitation).strength == pytest.approx(expected, abs=1e-9)


def test_openfermion_operators():
    tensor = of.random_interaction_operator(4, real=False, seed=2)
    fermions = of.get_fermion_operator(tensor)
    for operator in (tensor, fermions, of.bravyi_kitaev(fermions)):
        assert fm.inspect(hamiltonian=operator).groundEnergy == pytest.approx(of.eigenspectrum(fermions)[0], abs=1e-9)


def test_no_term_is_dropped_for_being_small():
    tensor = of.InteractionOperator(0, np.diag([-3e-10, 1e-10]), np.zeros((2,) * 4))
    assert fm.inspect(hamiltonian=tensor).groundEnergy == pytest.approx(-3e-10, rel=1e-6, abs=0)


@pytest.mark.parametrize(("method", "charge", "spin"), [("RHF", 0, 0), ("ROHF", 0, 2), ("UHF", 1, 1), ("RKS", 0, 0)])
def test_mean_field_has_the_energy_of_full_ci(method, charge, spin):
    molecule = gto.M(atom=CHAIN, basis="sto-3g", charge=charge, spin=spin, verbose=0)
    found = fm.inspect(hamiltonian=getattr(molecule, method)().run())
    assert found.groundEnergy == pytest.approx(fci.FCI(molecule.RHF().run()).kernel()[0], abs=1e-9)


def test_active_space_and_dipole_lines_are_those_of_casci():
    molecule = gto.M(atom="O 0 0 0; H 0 0.76 0.59; H 0 -0.8 0.55", basis="sto-3g", verbose=0)
    field = molecule.RHF().run()
    dipoles = field.mo_coeff.T @ molecule.intor("int1e_r") @ field.mo_coeff
    space = mcscf.CASCI(field, 4, 4)
    space.fcisolver.nroots = 36
    space.run()
    densities = [space.fcisolver.trans_rdm1(state, space.ci[0], 4, 4) for state in space.ci[1:]]
    weights = (np.einsum("xpq,fpq->fx", dipoles[:, 3:, 3:], densities) ** 2).sum(axis=1)
    expected = np.exp(-0.3j * np.outer(range(4), space.e_tot[1:] - space.e_tot[0])) @ weights
    fcidump.from_scf(field, "water.fcidump")
    for source in (field, "water.fcidump"):
        result = fm.run(
            EXACT,
            hamiltonian={"file": source, "frozen": 3, "active": 4},
            excitation={"operator": "one-body", "matrix": dipoles, "elastic": False},
        )
        assert result.groundEnergy == pytest.approx(space.e_tot[0], abs=1e-9)
        np.testing.assert_allclose(result.strength * (result.moments.re + 1j * result.moments.im), expected, atol=1e-8)


def test_integrals_packed_in_full_and_over_complex_orbitals():
    field = gto.M(atom=CHAIN, basis="sto-3g", verbose=0).RHF().run()
    one, two = field.mo_coeff.T @ field.get_hcore() @ field.mo_coeff, ao2mo.kernel(field.mol, field.mo_coeff)
    full = ao2mo.restore(1, two, 4)
    turn = np.linalg.qr(np.random.default_rng(1).normal(size=(4, 4, 2)) @ [1, 1j])[0]
    turned = np.einsum("pqrs,pi,qj,rk,sl->ijkl", full, turn.conj(), turn, turn.conj(), turn, optimize=True)
    for arrays in [(one, two), (one, ao2mo.restore(8, two, 4)), (one, full), (turn.conj().T @ one @ turn, turned)]:
        found = fm.inspect(hamiltonian=fm.Integrals(*arrays, electrons=4, constant=field.energy_nuc()))
        assert found.groundEnergy == pytest.approx(fci.FCI(field).kernel()[0], abs=1e-9)
    with pytest.warns(fm.StudyWarning, match="physicists'"):
        fm.inspect(hamiltonian=fm.Integrals(one, full.transpose(0, 2, 1, 3), electrons=4))


def test_results_of_aer_are_matched_by_name_and_fingerprint():
    study = {"hamiltonian": PAULIS, "state": {"occupied": [1]}, "target": {"resolution": 3, "error": 0.1}}
    job, other = fm.export(study), fm.export(study, state={"occupied": [0]})
    exact, circuits = fm.run(study).spectrum.exact, job.to_qiskit()[::-1]
    for ran in (AerSimulator(seed_simulator=1).run(circuits, shots=2000), SamplerV2(seed=1).run(circuits, shots=2000)):
        spectrum = fm.reconstruct(job, ran.result()).spectrum
        assert abs(spectrum.value - exact).max() < spectrum.band < 0.2 * exact.max()
        with pytest.raises(fm.InputError, match="another export"):
            fm.reconstruct(other, ran.result())


def test_backend_gives_its_calibration():
    def list_figures(unit="", **values):
        return [
            {"name": key, "value": each, "unit": unit, "date": datetime(2026, 1, 1)} for key, each in values.items()
        ]

    def describe_gate(name, qubits, error):
        parameters = list_figures(gate_error=error) + list_figures("ns", gate_length=50)
        return {"gate": name, "qubits": qubits, "parameters": parameters}

    qubit = list_figures("us", T1=200, T2=150, readout_length=1) + list_figures(readout_error=0.01)
    gates = [describe_gate("sx", [k], 3e-4) for k in range(3)]
    gates += [describe_gate("cz", [0, 1], 0.2), describe_gate("cz", [1, 2], 2e-3)]
    backend = GenericBackendV2(3)
    backend.properties = lambda: SimpleNamespace(to_dict=lambda: {"qubits": [qubit] * 3, "gates": gates})
    study = {"hamiltonian": SparsePauliOp(["X", "Z"]), "state": {"occupied": [0]}, "plan": EXACT["plan"]}
    assert sorted(fm.export(study, noise=backend, out="job").layout.qubits) == [1, 2]


def test_what_cannot_be_read_is_refused_by_name():
    molecule = gto.M(atom="H 0 0 0; H 0 0 0.7", verbose=0)
    unbound = QuantumCircuit(3)
    unbound.rx(Parameter("a"), 0)
    for keys, message in [
        ({"hamiltonian": molecule.RHF()}, "no orbitals yet"),
        ({"hamiltonian": molecule.GHF().run()}, "got those of GHF"),
        ({"hamiltonian": molecule}, "hamiltonian: cannot read an object of the type Mole"),
        ({"hamiltonian": of.BosonOperator("0^ 0")}, "BosonOperator"),
        ({"hamiltonian": SparsePauliOp(["Z"], np.array([Parameter("a")]))}, "a number for each coefficient"),
        ({"hamiltonian": PAULIS, "state": unbound}, "assign_parameters"),
        ({"hamiltonian": PAULIS, "noise": AerSimulator()}, "has no calibration"),
        ({"hamiltonian": fm.Integrals(np.eye(2), np.zeros((2, 2)), 2)}, r"two_body of the shape \(2, 2, 2, 2\)"),
        ({"hamiltonian": fm.Integrals(np.ones(2), np.zeros((2,) * 4), 2)}, "one_body as a square matrix"),
    ]:
        with pytest.raises(fm.InputError, match=message):
            fm.inspect(**keys)
