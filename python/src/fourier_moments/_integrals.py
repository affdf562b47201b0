"""A molecule's integrals, from arrays or from PySCF, as the text of a FCIDUMP."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._command import InputError, warn

# Relative to the largest integral: what a transformation to other orbitals may leave of a symmetry.
ROUNDING = 1e-10


@dataclass(frozen=True, eq=False)
class Integrals:
    """Integrals over spatial orbitals, in hartrees.

    `two_body[p, q, r, s]` is the chemists' (pq|rs), in full or packed as PySCF packs it. Unrestricted orbitals have
    `one_body=(up, down)` and `two_body=(up_up, up_down, down_down)`. `spin` is the up electrons less the down ones;
    without it all spins are searched.
    """

    one_body: ArrayLike
    two_body: ArrayLike
    electrons: int
    constant: float = 0.0
    spin: int | None = None


def read_mean_field(field: Any) -> Integrals:
    from pyscf import ao2mo

    if hasattr(field, "cell"):
        raise InputError("a periodic mean field is not read; give its Integrals")
    if field.mo_coeff is None:
        raise InputError("the mean field has no orbitals yet; call its run() first")
    orbitals, core = np.asarray(field.mo_coeff), field.get_hcore()
    if not (field.istype("RHF") or field.istype("UHF")) or np.iscomplexobj(orbitals):
        raise InputError(f"expected real restricted or unrestricted orbitals, got those of {type(field).__name__}")
    if hasattr(field, "with_solvent"):
        warn("the solvent shaped the orbitals, but is no part of the Hamiltonian")
    if not field.converged:
        warn("the mean field has not converged; its orbitals are taken as they are")
    # A model Hamiltonian has its integrals there, and no atoms.
    source = field.mol if field._eri is None else field._eri

    def transform(left: NDArray[Any], right: NDArray[Any]) -> Any:
        return ao2mo.general(source, (left, left, right, right), compact=False).reshape((left.shape[1],) * 4)

    if orbitals.ndim == 2:
        one_body, two_body = orbitals.T @ core @ orbitals, transform(orbitals, orbitals)
    else:
        up, down = orbitals
        one_body = orbitals.transpose(0, 2, 1) @ core @ orbitals
        two_body = [transform(up, up), transform(up, down), transform(down, down)]
    ups, downs = getattr(field, "nelec", field.mol.nelec)
    return Integrals(one_body, two_body, ups + downs, field.energy_nuc(), ups - downs)


def number_pairs(size: int) -> NDArray[Any]:
    """The place of each (p, q) in a packed lower triangle."""
    p, q = np.indices((size, size))
    places: NDArray[Any] = np.maximum(p, q) * (np.maximum(p, q) + 1) // 2 + np.minimum(p, q)
    return places


def unpack(block: NDArray[Any], orbitals: int) -> NDArray[Any]:
    pairs = orbitals * (orbitals + 1) // 2
    if block.shape == (pairs * (pairs + 1) // 2,):
        block = block[number_pairs(pairs)]
    if block.shape == (pairs, pairs):
        block = block[number_pairs(orbitals)][:, :, number_pairs(orbitals)]
    if block.shape != (orbitals,) * 4:
        raise InputError(f"expected two_body of the shape {(orbitals,) * 4}, or packed by PySCF, got {block.shape}")
    return block


def is_symmetric(block: NDArray[Any], *axes: int) -> bool:
    return bool(np.abs(block - block.transpose(axes)).max() <= ROUNDING * np.abs(block).max())


def list_entries(block: NDArray[Any], wanted: NDArray[Any] | bool = True) -> Iterator[str]:
    kept = (block != 0) & wanted
    padding = " 0 0" if block.ndim == 2 else ""
    for value, indices in zip(block[kept].tolist(), (np.argwhere(kept) + 1).tolist(), strict=True):
        number = f"({value.real!r},{value.imag!r})" if isinstance(value, complex) else repr(value)
        yield f"{number} {' '.join(map(str, indices))}{padding}"


def write_fcidump(integrals: Integrals) -> str:
    one_body, two_body = np.asarray(integrals.one_body), np.asarray(integrals.two_body)
    is_complex = np.iscomplex(one_body).any() or np.iscomplex(two_body).any()
    one_body, two_body = (part.astype(complex) if is_complex else part.real * 1.0 for part in (one_body, two_body))
    orbitals = one_body.shape[-1] if one_body.ndim else 0
    unrestricted = one_body.ndim == 3
    if not orbitals or one_body.shape not in ((orbitals, orbitals), (2, orbitals, orbitals)):
        raise InputError(f"expected one_body as a square matrix, or one for each spin, got the shape {one_body.shape}")
    if unrestricted and two_body.shape[:1] != (3,):
        raise InputError("with one_body for each spin, expected two_body as (up_up, up_down, down_down)")
    # Molpro's order has the mixed block last.
    blocks = [unpack(block, orbitals) for block in (two_body[[0, 2, 1]] if unrestricted else [two_body])]
    eightfold = (
        not is_complex
        and all(is_symmetric(block, 1, 0, 2, 3) and is_symmetric(block, 0, 1, 3, 2) for block in blocks)
        and all(is_symmetric(block, 2, 3, 0, 1) for block in blocks[:2])
    )
    if not (eightfold or is_complex):
        warn(
            "two_body lacks the symmetry (pq|rs) = (qp|rs), and is taken as chemists' integrals of complex orbitals; "
            "for physicists' <pq|rs>, give two_body.transpose(0, 2, 1, 3)"
        )
    p, q, r, s = np.indices((orbitals,) * 4, sparse=True)
    pair = number_pairs(orbitals)
    sections = [
        list_entries(block, (p >= q) & (r >= s) & ((pair[p, q] >= pair[r, s]) | (k == 2)) if eightfold else True)
        for k, block in enumerate(blocks)
    ] + [list_entries(block) for block in (one_body if unrestricted else [one_body])]
    header = {
        "NORB": orbitals,
        "NELEC": integrals.electrons,
        "MS2": integrals.spin,
        "IUHF": 1 if unrestricted else None,
        "IGENERAL": None if eightfold else 1,
        "ITGENERAL": 1,
    }
    lines = [f"&FCI {','.join(f'{key}={value}' for key, value in header.items() if value is not None)},", "&END"]
    for section in sections:
        lines += [*section, *(["0.0 0 0 0 0"] if unrestricted else [])]
    return "\n".join([*lines, f"{float(integrals.constant)!r} 0 0 0 0", ""])
