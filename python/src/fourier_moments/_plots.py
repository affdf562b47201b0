"""A result's main figure, on Matplotlib's axes."""

from typing import TYPE_CHECKING, Any

import numpy as np

from ._command import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def draw_band(ax: "Axes", energy: Any, value: Any, band: Any, label: str) -> None:
    [line] = ax.plot(energy, value, label=label)
    ax.fill_between(energy, value - band, value + band, color=line.get_color(), alpha=0.25, linewidth=0)


def draw_spectrum(result: Any, ax: "Axes", unit: str) -> None:
    spectrum = result.spectrum
    draw_band(ax, spectrum.energy, spectrum.value, spectrum.band, "from the moments")
    if "exact" in spectrum:
        ax.plot(spectrum.energy, spectrum.exact, "k--", linewidth=1, label="exact")
    ax.set(xlabel=f"Energy ({unit})", ylabel=f"Response (1/{unit})")
    ax.legend()


def draw_phase_shifts(result: Any, ax: "Axes", unit: str) -> None:
    found = result.scattering
    for channel, (phase, band) in enumerate(zip(found.phase.T, found.phaseBand.T, strict=True)):
        draw_band(ax, found.energy, phase, band, f"channel {channel}")
    ax.set(xlabel=f"Energy ({unit})", ylabel="Phase shift (degrees)")
    ax.legend()


def draw_shots(result: Any, ax: "Axes", unit: str) -> None:
    shots = result.plan.shotsPerCircuit[1:]
    ax.plot(np.arange(1, len(shots) + 1), shots, "o")
    ax.set(xlabel="Moment", ylabel="Shots on each circuit")


def draw_levels(result: Any, ax: "Axes", unit: str) -> None:
    ax.hlines([level.energy for level in result.levels], 0, 1)
    ax.set(xticks=[], ylabel=f"Energy ({unit})")


def draw(result: Any, ax: "Axes | None") -> "Axes":
    if "spectrum" in result:
        figure = draw_spectrum
    elif "phase" in getattr(result, "scattering", ()):
        figure = draw_phase_shifts
    elif "shotsPerCircuit" in getattr(result, "plan", ()):
        figure = draw_shots
    elif "levels" in result:
        figure = draw_levels
    else:
        raise InputError("there is no curve, plan of shots or list of levels to plot; inspect lists them with levels=n")
    if ax is None:
        try:
            from matplotlib import pyplot
        except ImportError as error:
            raise ImportError("plot() needs Matplotlib: pip install matplotlib") from error
        ax = pyplot.subplots(layout="constrained")[1]
    figure(result, ax, getattr(result, "energyUnit", None) or "units of H")
    return ax
