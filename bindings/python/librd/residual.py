"""A stepper's residual, for a host that owns the loop."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ._native import Floats, Handle, declare, floats
from .scheme import Scheme

_evaluate = declare("rd_stepper_evaluate_residual", "handle f64[] f64[] f64[]")
_get_lumped_mass = declare("rd_stepper_get_lumped_mass", "handle f64[]")


class Residuals(Handle):
    """The part of Stepper that evaluates its scheme. `rate` is du/dt; None gives the steady residual."""

    scheme: Scheme

    def _rate(self, rate: ArrayLike | None) -> Floats | None:
        if rate is None:
            return None
        shape = (self.scheme.n_vars, self.scheme.space.n_dofs)
        return floats(np.atleast_2d(floats(rate, "the rate")), "the rate", shape)

    def residual(self, rate: ArrayLike | None = None) -> Floats:
        """The sum of the cells' and the boundary's residuals at each dof, (n_vars, n_dofs)."""
        residual = np.empty((self.scheme.n_vars, self.scheme.space.n_dofs))
        _evaluate(self, self._rate(rate), residual, None)
        return residual

    def cell_residuals(self, rate: ArrayLike | None = None) -> Floats:
        """What each cell sends to each of its dofs, (n_vars, *space.cell_dofs.shape)."""
        residuals = np.empty((self.scheme.n_vars, *self.scheme.space.cell_dofs.shape))
        _evaluate(self, self._rate(rate), None, residuals)
        return residuals

    @property
    def lumped_mass(self) -> Floats:
        """The integral of each basis function, (n_dofs,)."""
        mass = np.empty(self.scheme.space.n_dofs)
        _get_lumped_mass(self, mass)
        return mass
