"""One function for each command."""

import json
import os
from collections.abc import Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Literal

from ._command import InputError, Progress, call
from ._inputs import Inputs, read_counts, to_plain
from ._records import Export, Record, Result

FileName = str | os.PathLike[str]
Study = Mapping[str, Any] | Record | FileName | None


def list_flags(**options: object) -> list[str]:
    return [f"--{name}={value}" for name, value in options.items() if value is not None]


def list_overrides(changes: Mapping[str, Any]) -> list[str]:
    return [f"--set={key}={json.dumps(value)}" for key, value in changes.items()]


def call_with_study(
    command: str, study: Study, keys: Mapping[str, Any], flags: list[str], folder: Path, progress: Progress
) -> dict[str, Any]:
    if isinstance(study, str | os.PathLike):
        # A command line is too short for a large operator.
        inputs = Inputs(folder / "inputs", inline=False)
        changes = list_overrides({key: inputs.convert(key, value) for key, value in keys.items()})
        return call([command, os.path.abspath(study), *changes, *flags], None, progress)
    if isinstance(study, Record):
        study = study.to_dict()
    if not isinstance(study, Mapping | None):
        name = type(study).__name__
        raise InputError(f"expected a study as a dictionary or a file's name, got a {name}; give that as hamiltonian=")
    inputs = Inputs(folder / "inputs")
    blocks = {key: inputs.convert(key, value) for key, value in {**(study or {}), **keys}.items() if value is not None}
    return call([command, "-", *flags], blocks, progress)


def read_figures(folder: Path) -> dict[str, str]:
    texts = {path.stem: path.read_text(encoding="utf-8", errors="replace") for path in sorted(folder.glob("*.svg"))}
    return {name: text for name, text in texts.items() if "fourier-moments/figure" in text}


def inspect(
    study: Study = None,
    /,
    *,
    levels: int | None = None,
    threads: int | None = None,
    progress: Progress = True,
    **keys: Any,
) -> Result:
    """Describes the problem, with its lowest `levels`. The other arguments are those of `run`."""
    with TemporaryDirectory() as scratch:
        flags = list_flags(levels=levels, threads=threads)
        return Result(call_with_study("inspect", study, keys, flags, Path(scratch), progress))


def plan(
    study: Study = None,
    /,
    *,
    out: FileName | None = None,
    threads: int | None = None,
    progress: Progress = True,
    **keys: Any,
) -> Result:
    """Plans the moments, shots and resources, without emulating circuits. The arguments are those of `run`."""
    with TemporaryDirectory() as scratch:
        folder = Path(out or scratch)
        flags = list_flags(out=folder, threads=threads)
        return Result(call_with_study("plan", study, keys, flags, folder, progress), read_figures(folder))


def run(
    study: Study = None,
    /,
    *,
    out: FileName | None = None,
    threads: int | None = None,
    progress: Progress = True,
    **keys: Any,
) -> Result:
    """Emulates the circuits, and reconstructs the response with its error band.

    `study` is a dictionary or a study's file, and each keyword replaces the block of its name. `out` is a folder that
    keeps the result, the report and a long run's checkpoints; without it no file is left. `progress` is False, or a
    function of the task's name and the fraction done.
    """
    with TemporaryDirectory() as scratch:
        folder = Path(out or scratch)
        flags = [*list_flags(out=folder, threads=threads), *([] if out else ["--checkpoint-every=0"])]
        return Result(call_with_study("run", study, keys, flags, folder, progress), read_figures(folder))


def export(
    study: Study = None,
    /,
    *,
    out: FileName | None = None,
    format: str | None = None,
    moment: int | None = None,
    part: Literal["re", "im"] | None = None,
    source: int | None = None,
    instances: int | None = None,
    preparation: bool = True,
    threads: int | None = None,
    progress: Progress = True,
    **keys: Any,
) -> Export:
    """Writes every circuit and returns the manifest, or with `moment` returns that one program as `text`.

    Without `out` the circuits last as long as the returned object. The other arguments are those of `run`, and the
    flags of the command.
    """
    scratch = TemporaryDirectory()
    folder = Path(out or scratch.name).absolute()
    flags = list_flags(format=format, moment=moment, part=part, source=source, instances=instances, threads=threads)
    flags += list_flags(out=folder if out or moment is None else None) + ([] if preparation else ["--no-preparation"])
    return Export(call_with_study("export", study, keys, flags, folder, progress), folder, scratch)


def reconstruct(
    source: Mapping[str, Any] | Record | FileName,
    data: Any = None,
    /,
    *,
    out: FileName | None = None,
    threads: int | None = None,
    progress: Progress = True,
    **keys: Mapping[str, Any],
) -> Result:
    """Makes the curve from an export and its counts, from a study and a table of moments, or from a result anew.

    `data` is a file's name, counts in a dictionary or a list, or a result of Qiskit's. A keyword such as
    `target={"resolution": 2}` changes the keys that it has, and keeps the others.
    """
    with TemporaryDirectory() as scratch:
        folder, inputs = Path(out or scratch), Inputs(Path(scratch))
        arguments, document = ["-"], None
        if isinstance(source, str | os.PathLike):
            arguments = [os.path.abspath(source)]
        elif isinstance(source, Record):
            document = source.to_dict()
        else:
            document = {key: inputs.convert(key, value) for key, value in source.items()}
        if isinstance(data, str | os.PathLike):
            arguments.append(os.path.abspath(data))
        elif data is not None:
            arguments.append(inputs.save(json.dumps(read_counts(data)), "counts.json"))
        for block, changes in keys.items():
            if not isinstance(changes, Mapping):
                raise InputError(f"{block}: expected a dictionary of the keys to change, got {changes!r}")
            arguments += list_overrides({f"{block}.{key}": each for key, each in to_plain(changes, block).items()})
        arguments += list_flags(out=folder, threads=threads)
        return Result(call(["reconstruct", *arguments], document, progress), read_figures(folder))
