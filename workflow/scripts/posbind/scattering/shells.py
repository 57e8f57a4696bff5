"""Integrals between Gaussians and partial waves, gathered on shells so that any energy is cheap.

Atomic grids cover the molecule, and spheres about its centre cover the rest. A partial wave's
radial part is smooth, so at an atomic grid's point it is interpolated from the nearest shells.
"""

from dataclasses import dataclass

import numpy as np
from pyscf import gto
from scipy.spatial.distance import cdist

from posbind.geometry import Geometry
from posbind.positron.grid import Grid
from posbind.scattering.waves import gauss_nodes, harmonics, lagrange_weights, sphere
from posbind.units import Array

# Between these distances from the nearest atom, the atomic grids hand over to the spheres.
HANDOVER = (3.0, 12.0)
_NODES = 8
_NEGLIGIBLE = 1e-11
# The widest panel holds two periods of a squared wave at 1 eV.
_PANEL_WIDTHS = (6.0, 24.0)


def centre_of(geometry: Geometry) -> Array:
    """That of the nuclear charge, which isotopes do not move."""
    return np.asarray(np.average(geometry.coords, axis=0, weights=geometry.charges))


def radius_of(geometry: Geometry) -> float:
    return float(np.linalg.norm(geometry.coords - centre_of(geometry), axis=1).max())


@dataclass(frozen=True, eq=False)
class Shells:
    """A quadrature out to `edges[-1]`. `radii` are indexed [panel between two edges, node]."""

    centre: Array
    edges: Array
    radii: Array
    grid: Grid


def _share_of_spheres(points: Array, geometry: Geometry) -> Array:
    near, far = HANDOVER
    t = np.clip((cdist(points, geometry.coords).min(axis=1) - near) / (far - near), 0, 1)
    return np.asarray(t**3 * (10 - 15 * t + 6 * t**2))


def shells_around(geometry: Geometry, atomic: Grid, highest: int, reach: float) -> Shells:
    """For partial waves up to l = `highest`, and Gaussians that end within `reach`."""
    centre, radius = centre_of(geometry), radius_of(geometry)
    inside = radius + HANDOVER[1]
    edges = [0.0]
    while (last := edges[-1]) < reach:
        edges.append(last + float(np.clip(last / 2 if last >= inside else 0, *_PANEL_WIDTHS)))
    radii, steps = gauss_nodes(np.array(edges[:-1]), np.array(edges[1:]), _NODES)
    points, weights = [atomic.points], [atomic.weights]
    weights[0] = weights[0] * (1 - _share_of_spheres(atomic.points, geometry))
    for r, step in zip(radii.ravel().tolist(), steps.ravel().tolist(), strict=True):
        # A sphere that passes close to a long molecule needs a point every few bohr.
        detail = 2 * min(radius, r) * min(1, (inside / r) ** 2)
        directions, areas = sphere(2 * highest + 3 + round(detail))
        points.append(centre + r * directions)
        weights.append(areas * r**2 * step * _share_of_spheres(points[-1], geometry))
    used = np.concatenate(weights) != 0
    grid = Grid(np.concatenate(points)[used], np.concatenate(weights)[used])
    return Shells(centre, np.array(edges), radii, grid)


@dataclass(frozen=True, eq=False)
class Projected:
    """A local operator between Gaussians, Gaussians and channels, and channels.

    The last two are indexed by the shell first.
    """

    bound: Array
    mixed: Array
    free: Array

    def between(self, waves: Array) -> tuple[Array, Array]:
        """⟨χ|O|F⟩ and ⟨F|O|F⟩ for radial parts [J or G, shell, channel], with every J first."""
        waves = waves[:, : len(self.free)]
        mixed = np.hstack([np.einsum("sic,sc->ic", self.mixed, own) for own in waves])
        free = [[np.einsum("sc,scd,sd->cd", a, self.free, b) for b in waves] for a in waves]
        return mixed, np.block(free)

    def transformed(self, basis: Array) -> "Projected":
        return Projected(basis.T @ self.bound @ basis, basis.T @ self.mixed, self.free)


def project(shells: Shells, mol: gto.Mole, highest: int, values: Array) -> Projected:
    """The operator with these values at the grid's points. Shells beyond its end are left off."""
    offsets, weighted = shells.grid.points - shells.centre, values * shells.grid.weights
    distances = np.linalg.norm(offsets, axis=1)
    panels = np.where(
        np.abs(weighted) > _NEGLIGIBLE, np.searchsorted(shells.edges[1:], distances), -1
    )
    size, channels, count = mol.nao, (highest + 1) ** 2, panels.max() + 1
    bound = np.zeros((size, size))
    mixed, free = (np.zeros((count, rows, _NODES * channels)) for rows in (size, channels))
    for panel in range(count):
        # A product of an array with itself takes half the work.
        for sign in (1, -1):
            chosen = np.flatnonzero((panels == panel) & (sign * weighted > 0))
            for part in np.array_split(chosen, 1 + len(chosen) // 3000) if len(chosen) else []:
                roots = np.sqrt(sign * weighted[part, None])
                gaussians = roots * mol.eval_gto("GTOval", shells.grid.points[part])
                angular = roots * harmonics(offsets[part], highest)
                shares = lagrange_weights(shells.radii[panel], distances[part])
                spread = sign * shares[:, :, None] * angular[:, None]
                bound += sign * (gaussians.T @ gaussians)
                mixed[panel] += gaussians.T @ spread.reshape(len(part), -1)
                free[panel] += angular.T @ spread.reshape(len(part), -1)

    def by_shell(array: Array) -> Array:
        split = array.reshape(count, array.shape[1], _NODES, channels)
        return split.swapaxes(1, 2).reshape(count * _NODES, array.shape[1], channels)

    return Projected(bound, by_shell(mixed), by_shell(free))
