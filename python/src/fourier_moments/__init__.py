"""Response functions from Fourier moments: the fourier-moments command, from Python."""

from ._api import export, inspect, plan, reconstruct, run
from ._command import CommandError, CommandNotFoundError, InputError, StudyWarning
from ._integrals import Integrals
from ._records import Export, Record, Result

__all__ = [
    "CommandError",
    "CommandNotFoundError",
    "Export",
    "InputError",
    "Integrals",
    "Record",
    "Result",
    "StudyWarning",
    "export",
    "inspect",
    "plan",
    "reconstruct",
    "run",
]
