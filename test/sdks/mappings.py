"""Seeded fermion operators, each with its terms on qubits under OpenFermion's own mappings."""
import json

import numpy as np
import openfermion as of
from openfermion.ops.operators import symbolic_operator

# binary_code_transform makes signs of this type, which OpenFermion 1.7 itself then refuses under NumPy 2.5.
symbolic_operator.COEFFICIENT_TYPES += (np.integer,)

MAPPINGS = {
    "jordan-wigner": lambda operator, modes: of.jordan_wigner(operator),
    "bravyi-kitaev": of.bravyi_kitaev,
    "parity": lambda operator, modes: of.binary_code_transform(operator, of.parity_code(modes)),
}
cases = []
# Bravyi and Kitaev's tree is whole only at a power of two.
for modes in (2, 3, 4, 5, 6, 7, 11):
    one_body = of.random_quadratic_hamiltonian(modes, conserves_particle_number=False, seed=modes)
    pairs = of.FermionOperator(f"{modes - 1}^ 0^ {modes // 2} {(modes - 1) // 3}", 0.3 - 0.7j)
    operator = of.get_fermion_operator(one_body) + pairs + of.hermitian_conjugated(pairs)
    for mapping, transform in MAPPINGS.items():
        terms = transform(operator, modes).terms.items()
        mapped = {" ".join(f"{letter}{qubit}" for qubit, letter in key): complex(value).real for key, value in terms}
        cases.append({"terms": str(operator), "mapping": mapping, "mapped": mapped})
print(json.dumps(cases))
