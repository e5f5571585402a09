"""Prints, as JSON, samples of each Johnson family, with SciPy's distribution function and least-squares fit."""

import json

import numpy as np
from scipy import optimize, stats


def normal(gamma, delta, xi, lam):
    return stats.norm(xi - lam * gamma / delta, lam / delta)


def lognormal(gamma, delta, xi, lam):
    return stats.lognorm(1 / delta, xi, lam * np.exp(-gamma / delta))


# Each family has a function that makes its distribution, and its true gamma, delta, xi and lambda.
FAMILIES = {
    "SN": (normal, [0.0, 2.0, 10.0, 1.0]),
    "SL": (lognormal, [1.0, 0.7, 0.5, 2.0]),
    "SU": (stats.johnsonsu, [-0.8, 0.6, 50.0, 1.0]),
    "SB": (stats.johnsonsb, [0.4, 0.5, 2.0, 6.0]),
}
SAMPLE_SIZES = (60, 2000)

# Delta and lambda must stay above zero.
LOWER_BOUNDS = [-np.inf, 1e-3, -np.inf, 1e-3]


def build_reference(family: str, size: int) -> dict:
    distribution, truth = FAMILIES[family]
    sample = np.sort(distribution(*truth).rvs(size, random_state=size))
    targets = np.arange(1, size + 1) / (size + 1)

    def residuals(parameters):
        return distribution(*parameters).cdf(sample) - targets

    best = optimize.least_squares(residuals, truth, bounds=(LOWER_BOUNDS, np.inf))
    return {
        "family": family,
        "truth": truth,
        "sample": sample.tolist(),
        "cdf": distribution(*truth).cdf(sample).tolist(),
        "squared_error": float(np.mean(best.fun**2)),
        "anderson_darling": float(stats.anderson(sample, "expon").statistic),
    }


def main() -> None:
    references = [build_reference(family, size) for family in FAMILIES for size in SAMPLE_SIZES]
    print(json.dumps(references))


if __name__ == "__main__":
    main()
