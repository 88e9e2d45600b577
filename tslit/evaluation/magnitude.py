"""How large the errors of point forecasts are."""

from __future__ import annotations

import numpy as np
import pandas as pd

from tslit.core.columns import as_pair
from tslit.core.results import Forecast
from tslit.core.series import SeriesLike


def forecast_accuracy(actual: SeriesLike, forecast: SeriesLike | Forecast) -> pd.Series:
    r"""The usual averages of the errors, each error being the outcome less its forecast.

    .. math::
        \operatorname{MSE} = \frac1m \sum e_j^2, \qquad
        \operatorname{MAE} = \frac1m \sum |e_j|, \qquad
        \operatorname{MAPE} = \frac{100}{m} \sum |e_j / x_j|

    Parameters
    ----------
    actual : array or Series
        The outcomes :math:`x_j`.
    forecast : array, Series or Forecast
        Their forecasts. Of a ``Forecast``, the mean is used.

    Returns
    -------
    Series
        ``ME`` (the mean error), ``MSE``, ``RMSE`` (its root) and ``MAE``; then ``MPE`` and
        ``MAPE`` in per cent, which are left out if an outcome is zero.

    Examples
    --------
    >>> forecast_accuracy([10, 20], [11, 17])[["ME", "MSE", "MAE", "MAPE"]].tolist()
    [1.0, 5.0, 2.0, 12.5]
    """
    forecast = forecast.mean if isinstance(forecast, Forecast) else forecast
    x, predicted = as_pair(actual, forecast, ("actual", "forecast"), 1, "measuring accuracy")
    e = x - predicted
    mse = np.mean(e**2)
    measures = {"ME": e.mean(), "MSE": mse, "RMSE": np.sqrt(mse), "MAE": np.abs(e).mean()}
    if np.all(x != 0):
        measures |= {"MPE": 100 * np.mean(e / x), "MAPE": 100 * np.abs(e / x).mean()}
    return pd.Series(measures)
