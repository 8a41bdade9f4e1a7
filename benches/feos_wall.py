"""Prints the seconds that FeOs takes for White Bear hard spheres at a hard wall, on its fastest settings."""

import os
import sys
import time

os.environ["RAYON_NUM_THREADS"] = "1"

import feos
import numpy as np
import si_units as si

DENSITY: float = 0.7151
# A looser one spoils the contact density, and the default only takes longer.
TOLERANCE: float = 1e-7


def contact_density() -> float:
    """Solves from a cold start, and extrapolates the first three cells to the wall."""
    spheres = feos.HelmholtzEnergyFunctional.fmt(np.array([1.0]), feos.FMTVersion.WhiteBear)
    bulk = feos.State(spheres, 300.0 * si.KELVIN, density=DENSITY / si.ANGSTROM**3 / si.NAV)
    wall = feos.ExternalPotential.HardWall(0.0)
    pore = feos.Pore1D(feos.Geometry.Cartesian, 28.0 * si.ANGSTROM, wall, n_grid=2**14)
    profile = pore.initialize(bulk).solve(feos.DFTSolver().newton(log=True, max_iter_gmres=10, tol=TOLERANCE))
    density = (profile.density * si.ANGSTROM**3 * si.NAV)[0]
    cells = np.flatnonzero(density > 1e-6)[-3:]
    return float(np.polyfit(13.5 - (profile.z / si.ANGSTROM)[cells], density[cells], 2)[-1])


def main() -> None:
    times: list[float] = []
    for _ in range(7):
        started = time.perf_counter()
        contact = contact_density()
        times.append(time.perf_counter() - started)
    packing = np.pi / 6.0 * DENSITY
    exact = DENSITY * (1.0 + packing + packing**2 - packing**3) / (1.0 - packing) ** 3
    print(f"FeOs: contact density {contact:.7f}, error {abs(contact / exact - 1.0):.1e}", file=sys.stderr)
    print(min(times))


if __name__ == "__main__":
    main()
