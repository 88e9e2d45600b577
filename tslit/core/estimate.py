"""From the top of a likelihood to a fit: the standard errors, the counts and the one warning."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.linalg import lapack

from tslit.core.checks import Array
from tslit.core.columns import Table
from tslit.core.fit import Fit, observed_rows
from tslit.core.model import Model
from tslit.core.notices import warn
from tslit.core.optimise import hessian, jacobian
from tslit.core.series import Observed

F = TypeVar("F", bound=Fit[Any])
SIMPLER = "A model with fewer parameters may suit the data better."


def covariance(
    loglik: Callable[[Array], Any],
    point: Array,
    params: Callable[[Array], Array],
    free: ArrayLike | None = None,
    *,
    step: float = 1e-4,
    gradient: bool = False,
    terms: Callable[[Array], Array] | None = None,
) -> Array:
    """The covariance matrix of ``params(point)``, from the Hessian of ``loglik`` at its maximum.

    Only the coordinates at the positions ``free`` move; the others lie on a boundary. With
    ``gradient``, ``loglik`` returns its value and its gradient. With the ``terms`` of which it is
    the sum, the result is the sandwich, which does not need their law to be right.
    """
    at = np.arange(len(point)) if free is None else np.asarray(free, dtype=int)
    if not len(at):
        return from_information(np.empty((0, 0)), np.empty((len(params(point)), 0)))

    axes = np.eye(len(point))[:, at]
    rest = point - axes @ point[at]

    def moving(f: Callable[[Array], Any]) -> Callable[[Array], Any]:
        return f if len(at) == len(point) else lambda v: f(rest + axes @ v)

    with np.errstate(invalid="ignore"):
        if gradient:
            H = jacobian(moving(lambda u: loglik(u)[1][at]), point[at])
        else:
            H = hessian(moving(loglik), point[at], step)
    scores = None if terms is None else jacobian(moving(terms), point[at], step)
    return from_information(-(H + H.T) / 2, jacobian(moving(params), point[at], step), scores)


def covariance_near(
    loglik: Callable[[Array], float],
    theta: Array,
    unit: Array,
    terms: Callable[[Array], Array] | None = None,
) -> Array:
    """``covariance`` for a likelihood of the parameters themselves, each with a typical size.

    A parameter whose ``unit`` is zero lies on a boundary.
    """

    def near(f: Callable[[Array], Any]) -> Callable[[Array], Any]:
        return lambda u: f(theta + unit * u)

    zero, free = np.zeros(len(theta)), np.flatnonzero(unit)
    return covariance(
        near(loglik), zero, unit.__mul__, free, step=3e-3, terms=terms and near(terms)
    )


def from_information(
    information: Array, J: Array | None = None, scores: Array | None = None
) -> Array:
    r"""The covariance matrix :math:`J I^{-1} J^\top` of parameters whose Jacobian is ``J``.

    With the ``scores`` of the terms of the likelihood, one in each row, it is the sandwich. A
    parameter that no coordinate moves gets NaN. All do, with a warning, if there is no peak.
    """
    J = np.eye(len(information)) if J is None else J
    try:
        bread = J @ inverse(information)
    except np.linalg.LinAlgError:
        warn(
            "Standard errors are not available: the likelihood is flat at the estimates, or they "
            f"lie on a boundary. {SIMPLER}"
        )
        return np.full((len(J), len(J)), np.nan)
    cov = bread @ J.T if scores is None else bread @ (scores.T @ scores) @ bread.T
    if (held := ~J.any(axis=1)).any():
        cov[held], cov[:, held] = np.nan, np.nan
    return cov


def inverse(information: Array) -> Array:
    """The inverse of a positive definite matrix. Any other raises ``LinAlgError``."""
    if not information.size:
        return information
    root, failed = lapack.dpotrf(information)
    if failed or not np.isfinite(root).all():
        raise np.linalg.LinAlgError
    return lapack.dpotrs(root, np.eye(len(root)))[0]


def fitted(
    name: str,
    model: Model,
    x: Observed | Table,
    params: Mapping[str, float],
    cov: Array | None = None,
    *,
    kind: type[F] = Fit,  # type: ignore[assignment]
    with_se: Sequence[str] | None = None,
    converged: bool = True,
    advice: str = SIMPLER,
    **fields: Any,
) -> F:
    """The fit of a ``kind`` in which ``model`` has the estimates ``params``.

    ``cov`` covers the parameters ``with_se``, by default the first ones. The residuals, the
    log-likelihood and the counts are worked out, unless ``fields`` has them.
    """
    if not converged:
        warn(f"The fit of {name} did not converge. {advice}")
    cov = np.empty((0, 0)) if cov is None else cov
    names = pd.Index(list(params))
    labels = names[: len(cov)] if with_se is None else pd.Index(with_se)
    residuals = fields.pop("residuals") if "residuals" in fields else model.residuals(x.values)
    if "loglik" not in fields:
        fields["loglik"] = model.loglik(x.values)
    fields.setdefault("nobs", observed_rows(residuals))
    fields.setdefault("nparams", len(params))
    return kind(
        name=name,
        model=model,
        data=x.dated(x.values),
        params=pd.Series(np.array(list(params.values()), dtype=float), names),
        cov=pd.DataFrame(cov, labels, labels),
        residuals=x.dated(residuals),
        converged=converged,
        **fields,
    )


def named(names: Sequence[str], values: ArrayLike) -> dict[str, float]:
    """Estimates under their ``names``."""
    return dict(zip(names, np.asarray(values).tolist(), strict=True))


def lags_of(*orders: int) -> tuple[int, ...]:
    """The lags of the coefficients of some polynomials, one after another."""
    return tuple(lag for order in orders for lag in range(1, order + 1))
