import gc
import json
import os
import pickle
import signal
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import numpy as np
import pytest

import fourier_moments as fm

STUDY = {
    "hamiltonian": {"model": "heisenberg", "sites": np.int64(4)},
    "excitation": {"terms": "1 [X2]"},
    "target": {"window": (0, 12), "resolution": 2, "error": 0.05},
}
FEW = {"target": {"resolution": 1, "error": 0.1}}
# It would take hours.
LONG = {
    "hamiltonian": {"model": "heisenberg", "sites": 18},
    "state": {"occupied": range(0, 18, 2)},
    "plan": {"timeStep": 0.01, "moments": 1000},
    "evolution": {"steps": 1000},
    "reference": False,
}


@pytest.fixture(scope="module")
def result():
    return fm.run(STUDY)


def test_result_has_the_commands_own_keys_as_arrays(result):
    study = json.dumps(result.study.to_dict())
    printed = json.loads(subprocess.check_output(["fourier-moments", "run", "-", "--json"], input=study.encode()))
    assert result.to_dict() == printed
    assert result.spectrum.value.dtype == np.float64
    assert result.spectrum.value.tolist() == result["spectrum"]["value"].tolist() == printed["spectrum"]["value"]
    assert result.packageVersion == version("fourier-moments")
    assert pickle.loads(pickle.dumps(result)).to_dict() == printed
    assert "spectrum" in dir(result)
    with pytest.raises(AttributeError, match=r"no key 'values'; the keys are .*value"):
        _ = result.spectrum.values


def test_tables_and_undefined_numbers():
    record = fm.Record({"table": [[1, None], [3, 4]], "ragged": [[1], [2, 3]], "rows": [{"a": [1]}], "none": []})
    np.testing.assert_array_equal(record.table, [[1, np.nan], [3, 4]])
    assert ([len(row) for row in record.ragged], record.rows[0].a.shape, record.none) == ([1, 2], (1,), [])


def test_files_are_left_only_in_out():
    fm.run(hamiltonian=np.diag([1.0, 2.0]), state={"amplitudes": [0.6, 0.8j]}, **FEW)
    assert os.listdir() == []
    kept = fm.run(hamiltonian=np.diag([1.0, 2.0]), state={"amplitudes": [0.6, 0.8j]}, out="kept", **FEW)
    assert fm.reconstruct("kept/result.json").spectrum.value.tolist() == kept.spectrum.value.tolist()
    assert fm.inspect(kept.study).mean == pytest.approx(0.36 + 2 * 0.64)


def test_keywords_replace_the_blocks_of_a_file():
    Path("studies").mkdir()
    Path("studies/h.txt").write_text("2 [Z0]")
    Path("studies/s.yaml").write_text("hamiltonian: {file: h.txt}\nexcitation: {terms: '1 [X0]'}")
    assert fm.inspect("studies/s.yaml").mean == pytest.approx(4)
    assert fm.inspect(Path("studies/s.yaml"), hamiltonian=np.diag([1, 4])).mean == pytest.approx(3)


def test_plots_and_pictures(result):
    np.testing.assert_array_equal(result.plot().lines[0].get_ydata(), result.spectrum.value)
    assert "figure 1: spectrum" in result._repr_svg_()
    assert result._repr_html_() is None
    planned = fm.plan(STUDY)
    np.testing.assert_array_equal(planned.plot().lines[0].get_ydata(), planned.plan.shotsPerCircuit[1:])
    assert "<svg" in planned._repr_svg_()
    inspected = fm.inspect(STUDY, levels=3)
    assert len(inspected.plot().collections[0].get_segments()) == 3
    assert "<th>qubits</th><td>4</td>" in inspected._repr_html_()


def test_phase_shifts():
    result = fm.run(Path(__file__).parents[2] / "examples/phase-shifts.yaml")
    np.testing.assert_array_equal(result.plot().lines[0].get_ydata(), result.scattering.phase[:, 0])
    assert "figure 1: phase-shifts" in result._repr_svg_()


def test_reconstruct_changes_only_the_given_keys(result):
    with pytest.warns(fm.StudyWarning, match="the target is missed"):
        coarse = fm.reconstruct(result, target={"resolution": 3})
    assert (coarse.target.resolution, coarse.target.window.tolist()) == (3, [0, 12])
    assert coarse.spectrum.value.max() < result.spectrum.value.max()


@pytest.mark.filterwarnings("ignore::fourier_moments.StudyWarning")
def test_export_and_counts():
    assert "cirq.CNOT" in fm.export(STUDY, moment=1, part="im", format="cirq").text
    job = fm.export(STUDY)
    folder = job.folder
    assert (folder / job.circuits[0].file).exists()
    measured = fm.reconstruct(job, {each.name: {"0": np.int64(75), "1": 25} for each in job.circuits})
    np.testing.assert_allclose(measured.moments.re[1:], 0.5)
    del job
    gc.collect()
    assert not folder.exists()


def test_errors_and_warnings_have_the_commands_words():
    with pytest.raises(fm.InputError, match=r"^target\b.*resolutoin"):
        fm.run(STUDY, target={"resolutoin": 1})
    with pytest.raises(fm.InputError, match=r"target\.error: expected a finite number"):
        fm.run(STUDY, target={"error": np.nan})
    with pytest.warns(fm.StudyWarning) as caught:
        found = fm.inspect(STUDY, state={"bits": "0101"})
    assert [(str(each.message), each.filename) for each in caught] == [(text, __file__) for text in found.warnings]


def test_missing_and_failing_commands(monkeypatch):
    Path("broken").write_text("#!/bin/sh\necho out of luck >&2\nexit 1\n")
    Path("broken").chmod(0o755)
    monkeypatch.setenv("PATH", "")
    with pytest.raises(fm.CommandNotFoundError, match="npm install -g"):
        fm.run(STUDY)
    monkeypatch.setenv("FOURIER_MOMENTS_COMMAND", "./broken")
    with pytest.raises(fm.CommandError, match="status 1\nout of luck"):
        fm.run(STUDY)


def test_progress_is_shown_and_an_interrupt_stops_the_command(monkeypatch, capsys, request):
    # A job in the background starts with SIGINT ignored.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, before))
    started, popen, write = [], subprocess.Popen, sys.stderr.write

    def start(*arguments, **options):
        started.append(popen(*arguments, **options))
        return started[-1]

    def interrupt_at_the_bar(text):
        write(text)
        if "%" in text:
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(subprocess, "Popen", start)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setattr(sys.stderr, "write", interrupt_at_the_bar)
    with pytest.raises(KeyboardInterrupt):
        fm.run(LONG, threads=1)
    assert "% " in capsys.readouterr().err

    def give_up(task, fraction):
        raise TimeoutError(f"{fraction:.0f} of {task}")

    with pytest.raises(TimeoutError, match=r"^[01] of \w+"):
        fm.run(LONG, threads=1, progress=give_up)
    assert [process.returncode for process in started] == [-signal.SIGTERM] * 2
