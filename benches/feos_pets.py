"""Prints the seconds that FeOs takes for a free interface of PeTS and for a slit, each to 1e-6.

Each time is the least over grids, solvers and tolerances, among those that are accurate enough.
"""

import itertools
import os
import sys
import time
from collections.abc import Callable

os.environ["RAYON_NUM_THREADS"] = "1"

import feos
import si_units as si

ENERGY: float = 100.0
RECORD = feos.PureRecord(feos.Identifier(name="fluid"), 1.0, sigma=1.0, epsilon_k=ENERGY)
FLUID = feos.HelmholtzEnergyFunctional.pets(feos.Parameters.new_pure(RECORD), feos.FMTVersion.WhiteBear)
CRITICAL = feos.State.critical_point(FLUID).temperature
SOLVERS: dict[str, Callable[[float], feos.DFTSolver]] = {
    "Anderson": lambda tol: feos.DFTSolver().anderson_mixing(tol=tol, max_iter=300),
    "Anderson on logarithms": lambda tol: feos.DFTSolver().anderson_mixing(log=True, tol=tol, max_iter=300),
    "Newton": lambda tol: feos.DFTSolver().newton(log=True, tol=tol),
    "Picard and Newton": lambda tol: feos.DFTSolver().picard_iteration(max_iter=5).newton(tol=tol),
}


def tension(points: int, solver: feos.DFTSolver | None, length: float = 24.0) -> float:
    phases = feos.PhaseEquilibrium.pure(FLUID, 0.8 * ENERGY * si.KELVIN)
    interface = feos.PlanarInterface.from_tanh(phases, points, length * si.ANGSTROM, CRITICAL).solve(solver)
    return interface.surface_tension / (ENERGY * si.KELVIN * si.KB / si.ANGSTROM**2)


def particles(points: int, solver: feos.DFTSolver | None) -> float:
    bulk = feos.State(FLUID, 1.5 * ENERGY * si.KELVIN, density=0.3 / si.ANGSTROM**3 / si.NAV)
    wall = feos.ExternalPotential.LJ93(1.0, ENERGY, 1.0)
    pore = feos.Pore1D(feos.Geometry.Cartesian, 10.0 * si.ANGSTROM, wall, n_grid=points)
    return pore.initialize(bulk).solve(solver).total_moles * si.NAV


def best_time(work: Callable[[int, feos.DFTSolver | None], float], exact: float, grids: list[int]) -> float:
    found: list[tuple[float, str]] = []
    for points, name, tolerance in itertools.product(grids, SOLVERS, [1e-4, 1e-5, 1e-6, 1e-7]):
        for _ in range(3):
            started = time.perf_counter()
            try:
                error = abs(work(points, SOLVERS[name](tolerance)) / exact - 1.0)
            except RuntimeError:
                break
            seconds = time.perf_counter() - started
            if not error < 1e-6:
                break
            found.append((seconds, f"{points} points, {name} to {tolerance:.0e}, error {error:.0e}"))
    seconds, settings = min(found)
    print(f"FeOs: {work.__name__} {exact:.9f}; {1e3 * seconds:.1f} ms on {settings}", file=sys.stderr)
    return seconds


if __name__ == "__main__":
    interface = best_time(tension, tension(2048, None, 60.0), [48, 64, 96, 128])
    slit = best_time(particles, particles(16384, None), [1024, 1152, 1536])
    print(f"{interface},{slit}")
