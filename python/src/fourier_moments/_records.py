"""The command's JSON as objects with NumPy arrays."""

import copy
import html
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ._command import InputError
from ._plots import draw

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# The first of these that a result has is its picture.
PICTURES = ("spectrum", "phase-shifts", "moments-by-error")


def wrap(value: Any) -> Any:
    if isinstance(value, dict):
        return Record(value)
    if not isinstance(value, list):
        return value
    # JSON has null where a number is undefined, as in a closed channel.
    if value and all(each is None or isinstance(each, int | float) for each in value):
        return np.array([np.nan if each is None else each for each in value])
    items = [wrap(each) for each in value]
    is_table = all(isinstance(each, np.ndarray) for each in items) and len({each.shape for each in items}) == 1
    return np.array(items) if is_table else items


class Record:
    """Has the command's own keys as attributes and as items. A list of numbers is a NumPy array."""

    def __init__(self, document: Mapping[str, Any]) -> None:
        self._document = dict(document)
        self._wrapped: dict[str, Any] = {}

    def __getitem__(self, key: str) -> Any:
        if key not in self._wrapped:
            self._wrapped[key] = wrap(self._document[key])
        return self._wrapped[key]

    def __getattr__(self, key: str) -> Any:
        if key.startswith("_"):
            raise AttributeError(key)
        if key not in self:
            raise AttributeError(f"there is no key {key!r}; the keys are {', '.join(self)}")
        return self[key]

    def __contains__(self, key: object) -> bool:
        return key in self._document

    def __iter__(self) -> Iterator[str]:
        return iter(self._document)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self]

    def __repr__(self) -> str:
        shown = (
            f"{key}={value!r}" if isinstance(value, int | float) or len(repr(value)) < 40 else f"{key}=..."
            for key, value in self._document.items()
        )
        return f"{type(self).__name__}({', '.join(shown)})"

    def to_dict(self) -> dict[str, Any]:
        """The JSON as the command printed it."""
        return copy.deepcopy(self._document)


if TYPE_CHECKING:

    class Spectrum(Record):
        energy: NDArray[np.float64]
        value: NDArray[np.float64]
        exact: NDArray[np.float64]
        band: float

    class Moments(Record):
        re: NDArray[np.float64]
        im: NDArray[np.float64]


class Result(Record):
    """What a command gives. `figures` has the command's own, as SVG by name."""

    spectrum: "Spectrum"
    moments: "Moments"
    qubits: int
    groundEnergy: float
    strength: float
    warnings: list[str]
    warningCodes: list[str]

    def __init__(self, document: Mapping[str, Any], figures: Mapping[str, str] | None = None) -> None:
        super().__init__(document)
        self.figures = dict(figures or {})

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draws the curve or the phase shifts with their band, or else a plan's shots or the levels."""
        return draw(self, ax)

    def _repr_svg_(self) -> str | None:
        return next((self.figures[name] for name in (*PICTURES, *self.figures) if name in self.figures), None)

    def _repr_html_(self) -> str | None:
        # A notebook would prefer the table to the picture.
        if self._repr_svg_():
            return None
        rows = (
            f"<tr><th>{html.escape(key)}</th><td>{html.escape(str(value))}</td></tr>"
            for key, value in self._document.items()
            if isinstance(value, int | float | str)
        )
        return f"<table>{''.join(rows)}</table>"


class Export(Result):
    """A manifest, with its circuits in `folder`; or one program, as `text`."""

    circuits: list[Record]
    text: str

    def __init__(self, document: Mapping[str, Any], folder: Path, keeper: object = None) -> None:
        super().__init__(document, {"circuit": document["text"]} if document.get("format") == "svg" else None)
        self.folder = folder
        # A temporary folder lasts as long as this.
        self._keeper = keeper

    def to_qiskit(self) -> list[Any]:
        """A QuantumCircuit for each of `circuits`, with the metadata by which `reconstruct` knows its counts."""
        from qiskit import qasm2

        if "circuits" not in self:
            raise InputError("this is one program, in `text`; export without `moment` for all circuits")
        loaded = []
        for each in self.circuits:
            path = self.folder / f"{each.name}.qasm"
            text = path.read_text(encoding="utf-8")
            if self.fingerprint not in text:
                raise InputError(f"{path} is of another export by now; export again")
            if "OPENQASM 3" in text:
                raise InputError("to_qiskit() reads OpenQASM 2; export with any format but qasm3")
            circuit = qasm2.loads(text, custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)
            circuit.name, circuit.metadata = each.name, {"name": each.name, "fingerprint": self.fingerprint}
            loaded.append(circuit)
        return loaded
