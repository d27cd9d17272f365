"""From an option chain to a fitted model to a plot of American prices with their risk.

    python american_risk.py chain.csv risk.png
"""
import sys

import matplotlib.pyplot as plt
import numpy as np

import hestonnative

chain, picture = sys.argv[1:]
fit = hestonnative.calibrate(chain, exercise="american")
print(fit)

# A column of maturities against a row of spots gives a table of results.
spots, maturities = np.linspace(75, 125, 41), np.array([[0.25], [1.0]])
puts = hestonnative.price(type="put", exercise="american", spot=spots, strike=100, maturity=maturities, rate=0.04,
                          model=fit, tolerance=1e-4, risk=True)
print(f"{np.sum(puts.status == 'ok')} of {puts.status.size} rows are ok")

panels = {"price": puts.price, "delta": puts.delta, "gamma": puts.gamma, "vega": puts.vega,
          "change with sigma": puts.d_sigma, "change with rho": puts.d_rho}
figure, axes = plt.subplots(2, 3, figsize=(12, 6.5), sharex=True, layout="constrained")
for axis, (title, values) in zip(axes.flat, panels.items()):
    axis.plot(spots, values.T, label=["3 months", "1 year"])
    axis.set_title(title)
axes[0, 0].legend()
figure.suptitle("American puts of strike 100 under the fitted model")
figure.supxlabel("spot")
figure.savefig(picture)
