"""The structure's stiffness: as a matrix of node blocks to factorise, and as an operator for true residuals."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from ..model import Floats, Model
from .cholesky import BlockMatrix
from .elements import Elements, make_elements
from .freedoms import Freedoms, make_freedoms


@dataclass(frozen=True, eq=False)
class Structure:
    """Displacements and nodal forces are (nodes, 6, columns) and global; member forces are (members, 6, columns)."""

    elements: Elements
    freedoms: Freedoms

    @cached_property
    def _incidence(self) -> sparse.csc_array:
        ends = self.elements.nodes.ravel()
        shape = len(self.freedoms.free), len(ends)
        return sparse.csc_array((np.ones(len(ends)), ends, np.arange(len(ends) + 1)), shape)

    def gather(self, at_ends: Floats) -> Floats:
        """(nodes, values) sums of values that are given for each member's first and second end."""
        return self._incidence @ at_ends.reshape(self._incidence.shape[1], -1)

    def deformations(self, displacements: Floats) -> Floats:
        nodes = self.elements.nodes
        return self.elements.strains @ displacements[nodes].reshape(len(nodes), 12, -1)

    def member_forces(self, displacements: Floats) -> Floats:
        return self.elements.stiffness @ self.deformations(displacements)

    def nodal_forces(self, member_forces: Floats, spring_forces: Floats) -> Floats:
        """What the nodes put on their members and springs."""
        ends = self.elements.strains.transpose(0, 2, 1) @ member_forces
        return self.gather(ends).reshape(spring_forces.shape) + spring_forces

    def resistance(self, displacements: Floats) -> Floats:
        """The nodal forces that hold the structure at `displacements`."""
        return self.nodal_forces(self.member_forces(displacements), self.freedoms.spring_forces(displacements))

    def member_matrices(self) -> Floats:
        """(members, 12, 12) stiffness in global axes."""
        B = self.elements.strains
        return B.transpose(0, 2, 1) @ (self.elements.stiffness @ B)

    def assemble(self, matrices: Floats, springs: bool = True) -> BlockMatrix:
        """The free part, in the nodes' own axes, of the sum of (members, 12, 12) global `matrices`."""
        freedoms, nodes = self.freedoms, self.elements.nodes
        diagonal = self.gather(np.stack([matrices[:, :6, :6], matrices[:, 6:, 6:]], axis=1)).reshape(-1, 6, 6)
        # Each freedom is measured against its node's translations, or rotations, in all: that has no direction.
        scale = np.repeat(np.einsum("nii->ni", diagonal).reshape(-1, 2, 3).sum(axis=2), 3, axis=1)
        if springs:
            diagonal[freedoms.supported] += np.einsum(
                "sai,sa,saj->sij", freedoms.spring_axes, freedoms.springs, freedoms.spring_axes
            )
        off = matrices[:, :6, 6:].copy()
        if len(freedoms.turned):
            axes = np.tile(np.eye(6), (len(diagonal), 1, 1))
            axes[freedoms.turned] = freedoms.axes
            diagonal[freedoms.turned] = freedoms.axes.transpose(0, 2, 1) @ diagonal[freedoms.turned] @ freedoms.axes
            touched = np.isin(nodes, freedoms.turned).any(axis=1)
            off[touched] = axes[nodes[touched, 0]].transpose(0, 2, 1) @ off[touched] @ axes[nodes[touched, 1]]
        scale = np.maximum(scale, np.einsum("nii->ni", diagonal))
        return BlockMatrix(diagonal, nodes, off, freedoms.free, scale, self.elements.xyz)


def make_structure(model: Model) -> Structure:
    elements = make_elements(model)
    return Structure(elements, make_freedoms(model, elements))
