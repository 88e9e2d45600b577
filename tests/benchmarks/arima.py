"""The speed of fit_arima beside statsmodels, statsforecast and R, and its memory.

    python -m tests.benchmarks.arima

Every package runs with its defaults and gives standard errors. The time of a search depends on the
data, so each ARMA row is the mean over simulated series: a hundred for a fit with no mean, and
otherwise three. The second model has nearly cancelling factors, and makes tslit search from several
starts. The run fails if a peer finds a higher likelihood than tslit does. See peers.py for how the
peers are found.
"""

import subprocess
import sys

import numpy as np
import pandas as pd

import tslit as ts
from tests.benchmarks.peers import ROOT, run_all
from tests.benchmarks.timing import print_table

SHARP = ts.ARMA(ar=[0.6, -0.3], ma=[0.4], mean=10.0)
FLAT = ts.ARMA(ar=[0.5, 0.2], ma=[0.3], mean=10.0)
AIRLINE = ts.ARIMA(ma=[-0.4], sma=[-0.55], d=1, D=1, period=12)
PACKAGES = ["tslit", "statsmodels", "statsforecast", "R"]
# R's UKDriverDeaths: car drivers killed or seriously injured in Great Britain, 1969 to 1984.
DRIVERS = np.fromstring(
    """
    1687 1508 1507 1385 1632 1511 1559 1630 1579 1653 2152 2148
    1752 1765 1717 1558 1575 1520 1805 1800 1719 2008 2242 2478
    2030 1655 1693 1623 1805 1746 1795 1926 1619 1992 2233 2192
    2080 1768 1835 1569 1976 1853 1965 1689 1778 1976 2397 2654
    2097 1963 1677 1941 2003 1813 2012 1912 2084 2080 2118 2150
    1608 1503 1548 1382 1731 1798 1779 1887 2004 2077 2092 2051
    1577 1356 1652 1382 1519 1421 1442 1543 1656 1561 1905 2199
    1473 1655 1407 1395 1530 1309 1526 1327 1627 1748 1958 2274
    1648 1401 1411 1403 1394 1520 1528 1643 1515 1685 2000 2215
    1956 1462 1563 1459 1446 1622 1657 1638 1643 1683 2050 2262
    1813 1445 1762 1461 1556 1431 1427 1554 1645 1653 2016 2207
    1665 1361 1506 1360 1453 1522 1460 1552 1548 1827 1737 1941
    1474 1458 1542 1404 1522 1385 1641 1510 1681 1938 1868 1726
    1456 1445 1456 1365 1487 1558 1488 1684 1594 1850 1998 2079
    1494 1057 1218 1168 1236 1076 1174 1139 1427 1487 1483 1513
    1357 1165 1282 1110 1297 1185 1222 1284 1444 1575 1737 1763
    """,
    sep=" ",
)
MEMORY = """
import resource, sys, time
import numpy as np
import tslit as ts
x = ts.{model!r}.simulate({n}, rng=0)
x[np.random.default_rng(0).choice({n}, {gaps}, replace=False)] = np.nan
start = time.process_time()
ts.fit_arima(x, *{orders}).forecast(10)
unit = 1 if sys.platform == "darwin" else 1024
print(time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6)
"""


def cases():
    """Each case as its name, its tasks, a peer, and the multiple of that peer's speed aimed for."""
    arma = {"order": [2, 0, 1], "seasonal": [0, 0, 0], "period": 1, "mean": True, "budget": 0.2}
    for kind, model in ("sharp", SHARP), ("flat", FLAT):
        for n, target in (200, 1), (2_000, 8), (20_000, 15):
            tasks = [arma | {"x": x} for x in model.simulate(n, rng=0, paths=3).tolist()]
            yield f"ARMA(2, 1), {kind} peak, n = {n:,}", tasks, "statsmodels", target
        centred = (model.simulate(200, rng=1, paths=100) - model.mean).tolist()
        tasks = [arma | {"x": x, "mean": False, "budget": 0.05} for x in centred]
        yield f"ARMA(2, 1), {kind} peak, n = 200, no mean", tasks, "R", 1 / 1.5
    airline = {"order": [0, 1, 1], "seasonal": [0, 1, 1], "period": 12, "mean": False, "budget": 1}
    for name, x in ("air passengers", ts.datasets.air_passengers()), ("driver deaths", DRIVERS):
        yield f"airline model, {name}", [airline | {"x": np.log(x).tolist()}], "statsmodels", 30


def speed():
    """Print the table of times, and return tslit's worst shortfall in log-likelihood."""
    rows, leads = [], []
    for name, tasks, peer, target in cases():  # case by case, so that all meet the same load
        answers = run_all(PACKAGES, tasks)
        seconds, loglik = (
            pd.DataFrame({p: [a[key] for a in found] for p, found in answers.items()}, dtype=float)
            for key in ("seconds", "loglik")
        )
        ms = 1000 * seconds.mean().reindex(PACKAGES)
        leads.append((loglik.pop("tslit").fillna(-np.inf) - loglik.max(axis=1)).min())
        ratio = f"{ms[peer] / ms['tslit']:.3g} × {peer}"
        rows.append([name, *ms.round(1), ratio, f"{target:.2g}", f"{leads[-1]:+z.4f}"])
    header = ["fit", *(f"{package}, ms" for package in PACKAGES), "speed", "target"]
    print_table([*header, "log-likelihood less the best peer's, at worst"], rows)
    return -pd.Series(leads).min()


def memory():
    """Print the time and memory of long fits, each in a new process."""
    arma, airline, rows = [(2, 0, 1)], [(0, 1, 1), (0, 1, 1, 12)], []
    for name, model, orders, n, gaps in [
        *(("ARMA(2, 1), sharp peak", SHARP, arma, 10**k, 0) for k in (4, 5, 6)),
        ("ARMA(2, 1), flat peak", FLAT, arma, 10**6, 0),
        ("ARMA(2, 1), 1% missing", SHARP, arma, 10**6, 10**4),
        ("airline model", AIRLINE, airline, 10**6, 0),
    ]:
        script = MEMORY.format(model=model, orders=orders, n=n, gaps=gaps)
        output = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT)
        seconds, megabytes = map(float, output.split())
        rows.append([name, f"{n:,}", f"{seconds:.2f}", f"{megabytes:.0f}"])
    print_table(["fit", "n", "seconds to fit and forecast", "peak memory of the process, MB"], rows)


if __name__ == "__main__":
    shortfall = speed()
    print()
    memory()
    # The peers start a differenced model approximately, which adds 0.003 for the airline data.
    if shortfall > 0.01:
        sys.exit("A peer found a higher likelihood.")
