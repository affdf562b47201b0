"""Finds the command, runs it, and relays its progress, warnings and errors."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Callable, Iterable, Sequence
from typing import Any

Progress = bool | Callable[[str, float], object]

SECONDS_TO_STOP = 5
BAR_WIDTH = 24


class InputError(ValueError):
    """The study, or something that it names, was refused."""


class CommandError(RuntimeError):
    """The command failed, through no fault of the input."""


class CommandNotFoundError(CommandError):
    """The fourier-moments command is not installed."""


class StudyWarning(UserWarning):
    """Something was assumed or passed over, or a target was missed."""


def warn(sentence: str) -> None:
    """Warns at the caller's own line, outside this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(sentence, StudyWarning, stacklevel=level)


def find_command() -> str:
    given = os.environ.get("FOURIER_MOMENTS_COMMAND")
    found = shutil.which(given or "fourier-moments")
    if found:
        return found
    missing = f"FOURIER_MOMENTS_COMMAND is {given}, which cannot be run" if given else "it is not on the PATH"
    raise CommandNotFoundError(
        f"this package needs the fourier-moments command, and {missing}. With Node 20.19 or later, run "
        "`npm ci && npm pack && npm install -g ./fourier-moments-*.tgz` in a clone of the repository. "
        "If it is installed elsewhere, set FOURIER_MOMENTS_COMMAND to its path."
    )


class Bar:
    """One line that is drawn over itself, on a terminal or in a notebook. A log file gets none."""

    def __init__(self, wanted: bool) -> None:
        self.visible = wanted and (sys.stderr.isatty() or "ipykernel" in sys.modules)
        self.width = 0

    def draw(self, task: str, fraction: float) -> None:
        if self.visible:
            line = f"{'#' * round(BAR_WIDTH * fraction):.<{BAR_WIDTH}} {int(100 * fraction)}% {task}"[:79]
            print(f"\r{line:{self.width}}", end="", file=sys.stderr, flush=True)
            self.width = len(line)

    def clear(self) -> None:
        if self.width:
            print(f"\r{'':{self.width}}\r", end="", file=sys.stderr, flush=True)
        self.width = 0


def relay(lines: Iterable[str], progress: Progress) -> str:
    """Passes on what the command says as it works. Returns its error, or else its other notes."""
    bar, notes, rest = Bar(progress is True), [], iter(lines)
    try:
        for line in rest:
            kind, _, text = line.rstrip("\n").partition(": ")
            if kind == "progress":
                fraction, _, task = text.partition(" ")
                (progress if callable(progress) else bar.draw)(task, float(fraction))
                continue
            bar.clear()
            if kind == "error":
                return "".join([text, "\n", *rest]).strip()
            if kind == "warning":
                warn(text.removeprefix("standard input: "))
            else:
                notes.append(line)
                print(line, end="", file=sys.stderr)
    finally:
        bar.clear()
    return "".join(notes).strip()


def call(arguments: Sequence[str], document: object, progress: Progress) -> dict[str, Any]:
    """Runs the command with `document` on its standard input, and returns the object that it prints."""
    command = [find_command(), *arguments, "--json"]
    # With files for these two, only one pipe has to be read, and it cannot block.
    with tempfile.TemporaryFile() as given, tempfile.TemporaryFile() as printed:
        given.write(json.dumps(document).encode())
        given.seek(0)
        environment = {**os.environ, "FOURIER_MOMENTS_PROGRESS": "lines"}
        with subprocess.Popen(
            command, stdin=given, stdout=printed, stderr=subprocess.PIPE, env=environment, encoding="utf-8"
        ) as process:
            try:
                message = relay(process.stderr or (), progress)
                process.wait()
            except BaseException:
                # A notebook interrupts only Python. Asked first, the command leaves no file half written.
                process.terminate()
                try:
                    process.wait(SECONDS_TO_STOP)
                except subprocess.TimeoutExpired:
                    process.kill()
                raise
        if process.returncode == 2:
            raise InputError(message.removeprefix("standard input: "))
        if process.returncode != 0:
            raise CommandError(f"fourier-moments ended with status {process.returncode}\n{message}".strip())
        printed.seek(0)
        result: dict[str, Any] = json.load(printed)
        return result
