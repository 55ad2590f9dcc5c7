"""First-order analysis: one factorisation for every load case, and combinations by superposition."""

import numpy as np

from ..model import Floats, Model, ModelError
from ..model.checks import check
from ..model.geometry import ideal_positions, member_freedoms, type_freedoms
from .assembly import Structure, make_structure
from .cautions import cautions
from .cholesky import blas_threads
from .equations import Equations, Solution
from .loading import Loading, make_loading
from .memory import BYTES_A_MEMBER, require_memory, result_bytes
from .results import Results, make_results
from .reuse import Reuse
from .strains import end_forces

UNBALANCED = 1e-6  # worth a warning; a hundred times this is refused


def solve_linear(model: Model, reuse: Reuse) -> Results:
    check(model)
    require_memory(BYTES_A_MEMBER * len(model.members) + result_bytes(model))
    with np.errstate(all="ignore"), blas_threads(every=False):  # overflow ends as a refusal, here or in Equations
        equations = reuse.equations_for(model)
        structure = equations.structure if equations else make_structure(model)
        elements, loading = structure.elements, make_loading(model, structure)
        reuse.equations = equations = equations or Equations(model, structure, reuse.plan, loading.nodal)
        warnings = [*model.warnings, *loading.spans.warnings, *cautions(model, elements), *equations.cautions]
        if not model.load_cases:
            return Results(model, {}, [*warnings, "The structure is stable, but there is no load case to solve."])
        if not loading.size.any():
            warnings.append("There are no loads, so every result is zero.")
        solution = equations.solve(loading.nodal, loading.imposed)
        warnings += equations.warnings(solution, loading.size)
        arrays = _superpose(model, structure, loading, solution)
    worst = arrays["equilibrium"].max()
    if not (worst < 100 * UNBALANCED and np.isfinite(arrays["displacements"]).all()):
        raise ModelError(f"Loads and reactions do not balance (by {worst:.0e}): check the sizes and their units.")
    if worst > UNBALANCED:
        warnings.append(f"Loads and reactions balance only to {worst:.0e} of the loads.")
    return make_results(model, arrays, warnings, (elements, loading.spans))


def reactions(model: Model, structure: Structure, solution: Solution) -> Floats:
    """(columns, nodes, 6) what the supports and their springs put on the structure."""
    freedoms, residual = structure.freedoms, solution.residual
    held = freedoms.to_global(freedoms.to_nodal(residual)) - residual
    at_supports = (held - solution.springs)[freedoms.supported]
    result = np.zeros((residual.shape[2], len(residual), 6))
    for half, allowed in zip((slice(3), slice(3, 6)), type_freedoms(model), strict=True):
        result[:, freedoms.supported, half] = (allowed @ at_supports[:, half]).transpose(2, 0, 1)
    return result


def resultant(xyz: Floats, forces: Floats) -> Floats:
    """(columns, 6) total force, and moment about the origin of `xyz`, of (columns, nodes, 6) forces."""
    total, levered = np.ones(len(xyz)) @ forces, xyz.T @ forces
    total[:, 3:] += levered[:, [1, 2, 0], [2, 0, 1]] - levered[:, [2, 0, 1], [1, 2, 0]]
    return total


def _superpose(model: Model, structure: Structure, loading: Loading, solution: Solution) -> dict[str, Floats]:
    forces = end_forces(structure.elements.length, solution.forces.transpose(2, 0, 1))
    for case, fixed_end in loading.fixed_end.items():
        forces[case] += fixed_end
    xyz, loads = ideal_positions(model), loading.nodal.transpose(2, 0, 1)
    held = reactions(model, structure, solution)
    unbalanced = resultant(xyz - xyz.mean(axis=0), loads + held)
    translations, rotations = member_freedoms(model)
    of_cases = {
        "displacements": solution.displacements.transpose(2, 0, 1),
        "reactions": held,
        "end_forces": forces,
        "applied": resultant(xyz, loads),
        "equilibrium": np.hstack([unbalanced[:, :3] @ translations, unbalanced[:, 3:] @ rotations / model.size]),
    }
    factors = np.array([model.factors(name) for name in (*model.load_cases, *model.combinations)])
    arrays = {key: np.tensordot(factors, values, 1) for key, values in of_cases.items()}
    size = abs(factors) @ loading.size
    arrays["equilibrium"] = abs(arrays["equilibrium"]).max(axis=1) / np.where(size > 0, size, 1)
    return arrays
