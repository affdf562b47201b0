import runpy
from pathlib import Path

import numpy as np
import pytest
from pyscf import mcscf

pytestmark = pytest.mark.filterwarnings("ignore::fourier_moments.StudyWarning")

EXAMPLES = Path(__file__).parents[1] / "examples"


def test_molecule():
    names = runpy.run_path(str(EXAMPLES / "molecule.py"))
    result = names["result"]
    assert result.groundEnergy == pytest.approx(mcscf.CASCI(names["field"], 5, 2).run().e_tot, abs=1e-8)
    assert abs(result.spectrum.value - result.spectrum.exact).max() < result.spectrum.band
    assert Path("molecule.pdf").read_bytes().startswith(b"%PDF")


def test_through_aer():
    names = runpy.run_path(str(EXAMPLES / "through_aer.py"))
    spectrum = names["measured"].spectrum
    assert names["distance"] < spectrum.band < 0.2 * np.max(spectrum.value)
    assert Path("through_aer.pdf").read_bytes().startswith(b"%PDF")


def test_the_manual():
    page = (EXAMPLES.parents[1] / "docs/python.md").read_text(encoding="utf-8")
    names = {}
    exec(page.split("```python\n")[1].split("```")[0], names)
    assert names["result"].budget.met
