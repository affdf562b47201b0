# From a PySCF molecule to its dipole spectrum:  python molecule.py
from pyscf import gto

import fourier_moments as fm

molecule = gto.M(atom="Li 0 0 0; H 0 0 1.6", basis="sto-3g", verbose=0)
field = molecule.RHF().run()
dipoles = field.mo_coeff.T @ molecule.intor("int1e_r") @ field.mo_coeff

result = fm.run(
    hamiltonian={"file": field, "frozen": 1},
    excitation={"operator": "one-body", "matrix": dipoles, "elastic": False},
    target={"window": [0, 0.8], "resolution": 0.05, "error": 0.02},
    evolution={"method": "exact"},
)
spectrum = result.spectrum
print(
    f"ground energy {result.groundEnergy:.6f}, highest peak at {spectrum.energy[spectrum.value.argmax()]:.3f} hartree"
)
result.plot().figure.savefig("molecule.pdf")
