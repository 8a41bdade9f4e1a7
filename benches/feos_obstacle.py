"""Prints the seconds that FeOs takes for White Bear hard spheres about a soft obstacle in a periodic cell."""

import os
import sys
import time

os.environ["RAYON_NUM_THREADS"] = "1"

import feos
import numpy as np
import si_units as si

SIDE: float = 12.0
# On this grid its error is that of our default grid, or larger.
POINTS: int = 256
REFERENCE: float = 64.582861


def particles() -> float:
    """Solves from a cold start, and counts the particles."""
    spheres = feos.HelmholtzEnergyFunctional.fmt(np.array([1.0]), feos.FMTVersion.WhiteBear)
    bulk = feos.State(spheres, 300.0 * si.KELVIN, density=0.5 / si.ANGSTROM**3 / si.NAV)
    y = (np.arange(POINTS) + 0.5) * SIDE / POINTS - 0.5 * SIDE
    potential = 8.0 * np.exp(-(y[:, None] ** 2 + y[None, :] ** 2) / 4.0)
    pore = feos.Pore2D([SIDE * si.ANGSTROM] * 2, 90.0 * si.DEGREES, [POINTS, POINTS])
    solver = feos.DFTSolver().anderson_mixing(log=True, tol=1e-7, mmax=10, max_iter=2000)
    profile = pore.initialize(bulk, external_potential=potential[None]).solve(solver)
    return float(np.mean(profile.density * si.ANGSTROM**3 * si.NAV)) * SIDE**2


def main() -> None:
    times: list[float] = []
    for _ in range(3):
        started = time.perf_counter()
        found = particles()
        times.append(time.perf_counter() - started)
    print(f"FeOs: {found:.6f} particles, error {abs(found / REFERENCE - 1.0):.1e}", file=sys.stderr)
    print(min(times))


if __name__ == "__main__":
    main()
