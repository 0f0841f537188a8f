"""How a model's residual is split on a space."""

from __future__ import annotations

import itertools
from collections.abc import Mapping

from ._native import Error, Handle, declare, expect
from .boundary import Condition
from .model import Law
from .space import Space
from .split import Split, split_callback

_create = declare("rd_scheme_create", "handle handle str &handle")
_destroy = declare("rd_scheme_destroy", "&handle", returns="void")
_kind_name = declare("rd_scheme_kind_name", "i32", returns="str")
_set_numerical_flux = declare("rd_scheme_set_numerical_flux", "handle str")
_set_stabilisation = declare("rd_scheme_set_stabilisation", "handle f64")
_set_quadrature = declare("rd_scheme_set_quadrature", "handle i32")
_set_split = declare("rd_scheme_set_split", "handle fn ptr")


class Scheme(Handle):
    """A model on a space, with its boundary conditions.

    `boundaries` is one condition for all, or a mapping from names, where "*" stands for the rest.
    `Scheme.kinds()` lists the kinds; docs/schemes.md says which to pick.
    `split(cells)` makes the kind "host": from a `Cells`, it returns each dof's part of the total residual.
    """

    def __init__(
        self,
        space: Space,
        model: Law,
        kind: str = "auto",
        boundaries: Condition | Mapping[str, Condition] | None = None,
        *,
        numerical_flux: str = "auto",
        stabilisation: float = 1.0,
        quadrature: int | None = None,
        split: Split | None = None,
    ) -> None:
        expect(space, Space, "space")
        expect(model, Law, "model")
        if isinstance(kind, Mapping | Condition):
            raise Error("the third argument is the kind: give the conditions as boundaries=")
        self._model = model._bind(space.dim)
        callback = None
        if split is not None:
            kind = "host" if kind == "auto" else kind
            callback = split_callback(split, space.dim, self._model.n_vars, space.cell_dofs.shape[1])
            self._model.in_kernel(callback)
        super().__init__(_create(space, self._model, kind), _destroy, self._model)
        self.space, self.model, self.kind = space, model, kind
        self.dim: int = space.dim
        self.n_vars: int = self._model.n_vars
        self.names = self._model.names
        _set_numerical_flux(self, numerical_flux)
        _set_stabilisation(self, stabilisation)
        _set_quadrature(self, 0 if quadrature is None else quadrature)
        if callback is not None:
            _set_split(self, callback, None)
        if boundaries is not None:
            for name, condition in (
                boundaries if isinstance(boundaries, Mapping) else {"*": boundaries}
            ).items():
                expect(condition, Condition, f"the condition on {name!r}")
                self._keep(condition._apply(self, str(name)))

    @staticmethod
    def kinds() -> list[str]:
        """The names of the kinds."""
        return list(itertools.takewhile(bool, map(_kind_name, itertools.count())))

    def __repr__(self) -> str:
        return f"<Scheme {self.kind!r} for {type(self.model).__name__} at degree {self.space.degree}>"
