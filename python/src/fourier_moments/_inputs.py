"""Turns the objects of NumPy, Qiskit, OpenFermion and PySCF into the text and files that a study names."""

import hashlib
import io
import json
import math
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ._command import InputError
from ._integrals import Integrals, read_mean_field, write_fcidump
from ._records import Record

# Those that the command applies as they are, so that a circuit of them keeps its gates under noise.
GATES = ["h", "x", "y", "z", "s", "sdg", "t", "tdg", "rx", "ry", "rz", "cx"]


def is_a(value: object, package: str, *names: str) -> bool:
    """Like isinstance, without loading a package that may be missing and is slow to load."""
    return any(kind.__name__ in names and kind.__module__.startswith(package) for kind in type(value).__mro__)


def to_plain(value: Any, place: str) -> Any:
    """What JSON can hold. A complex number becomes text, which the command reads."""
    if isinstance(value, Record):
        return value.to_dict()
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): to_plain(each, f"{place}.{key}") for key, each in value.items()}
    if isinstance(value, list | tuple | range):
        return [to_plain(each, place) for each in value]
    if isinstance(value, os.PathLike):
        return os.path.abspath(value)
    if isinstance(value, float | complex) and not math.isfinite(abs(value)):
        raise InputError(f"{place}: expected a finite number, got {value}")
    if isinstance(value, complex):
        return f"{value.real!r}{value.imag:+}j" if value.imag else value.real
    if value is None or isinstance(value, str | int | float):
        return value
    raise InputError(f"{place}: cannot read an object of the type {type(value).__name__} here")


def write_coefficient(value: Any, place: str) -> str:
    try:
        return f"({to_plain(complex(value), place)})"
    except TypeError:
        raise InputError(f"{place}: expected a number for each coefficient, got {value}") from None


def write_operator(value: Any, place: str) -> dict[str, str] | None:
    """The keys for an operator of Qiskit or OpenFermion. Their own prints round, or drop small terms."""
    if is_a(value, "qiskit", "SparsePauliOp"):
        pairs = zip(value.paulis.to_labels(), value.coeffs, strict=True)
        listed = ", ".join(f'("{label}", {write_coefficient(each, place)})' for label, each in pairs)
        return {"terms": f"[{listed}]", "format": "qiskit"}
    if is_a(value, "openfermion", "QubitOperator"):
        terms = [([f"{letter}{qubit}" for qubit, letter in key], each) for key, each in value.terms.items()]
    elif is_a(value, "openfermion", "FermionOperator", "PolynomialTensor"):
        entries = value.terms.items() if hasattr(value, "terms") else ((key, value[key]) for key in value)
        terms = [([f"{mode}{'^' * creates}" for mode, creates in key], each) for key, each in entries]
    else:
        return None
    lines = (f"{write_coefficient(each, place)} [{' '.join(factors)}]" for factors, each in terms)
    return {"terms": " +\n".join(lines), "format": "openfermion"}


class Inputs:
    """Converts the blocks of a study, and keeps in `folder` the files that they need."""

    def __init__(self, folder: Path, *, inline: bool = True) -> None:
        self.folder, self.inline = folder, inline

    def save(self, contents: str | bytes, ending: str) -> str:
        """Named by content, so that the same objects give the same study, and an interrupted run resumes."""
        data = contents.encode() if isinstance(contents, str) else contents
        path = self.folder.absolute() / f"{hashlib.sha256(data).hexdigest()[:12]}.{ending}"
        self.folder.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data)
        return str(path)

    def read_operator(self, value: Any, place: str) -> dict[str, Any] | None:
        if written := write_operator(value, place):
            return written if self.inline else {"file": self.save(written.pop("terms"), "txt"), **written}
        if is_a(value, "pyscf", "SCF"):
            value = read_mean_field(value)
        if isinstance(value, Integrals):
            return {"file": self.save(write_fcidump(value), "fcidump")}
        if isinstance(value, np.ndarray):
            buffer = io.BytesIO()
            np.save(buffer, value)
            return {"file": self.save(buffer.getvalue(), "npy")}
        return None

    def read_state(self, value: Any, place: str) -> dict[str, Any] | None:
        if isinstance(value, np.ndarray) or is_a(value, "qiskit", "Statevector"):
            return {"amplitudes": to_plain(np.asarray(value), place)}
        if not is_a(value, "qiskit", "QuantumCircuit"):
            return None
        from qiskit import qasm3, transpile

        if value.parameters:
            raise InputError(f"{place}: the circuit has parameters without values; call its assign_parameters()")
        flat = transpile(value, basis_gates=GATES, optimization_level=0)
        # Without that option, an angle near a fraction of pi is rounded to it.
        circuit = {"circuit": self.save(qasm3.dumps(flat, disable_constants=True), "qasm")}
        return {**circuit, "qubits": value.layout.final_index_layout()} if value.layout else circuit

    def read_noise(self, value: Any, place: str) -> dict[str, Any] | None:
        if not is_a(value, "qiskit", "BackendV2"):
            return None
        properties = value.properties() if hasattr(value, "properties") else None
        if properties is None:
            raise InputError(f"{place}: the backend {value.name} has no calibration")
        return {"from": self.save(json.dumps(properties.to_dict(), default=str), "json")}

    def convert(self, key: str, value: Any) -> Any:
        """An object may stand for the whole block, or for the file or the terms among its other keys."""
        read, holders = {
            "hamiltonian": (self.read_operator, ("file", "terms")),
            "excitation": (self.read_operator, ("file", "terms")),
            "state": (self.read_state, ("circuit", "amplitudes")),
            "noise": (self.read_noise, ("from",)),
        }.get(key, (None, ()))
        if read and isinstance(value, Mapping):
            for holder in holders:
                if found := read(value.get(holder), key):
                    value = {**found, **{name: each for name, each in value.items() if name != holder}}
                    break
        elif read:
            value = read(value, key) or value
        return to_plain(value, key)


def read_counts(data: Any) -> Any:
    """Counts in a form that the command reads. Qiskit's results keep their circuits' names and fingerprint."""
    if is_a(data, "qiskit", "Result"):
        return json.loads(json.dumps(data.to_dict(), default=str))
    if not is_a(data, "qiskit", "PrimitiveResult"):
        return to_plain(data, "data")
    return [
        {"metadata": each.metadata.get("circuit_metadata", {}), "counts": each.join_data().get_counts()}
        for each in data
    ]
