"""Least squares when some observations are only lower bounds (Tobit regression)."""

import numpy as np
from scipy.special import log_ndtr

from lifecalc.basics import Array

MAX_STEPS = 200
# Failures that lie exactly on a surface would send the likelihood to infinity.
LEAST_RELATIVE_SCATTER = 1e-6


def censored_least_squares(
    basis: Array, observed: Array, bound_basis: Array, lower_bounds: Array
) -> tuple[Array, float, Array]:
    """Most likely coefficients under normal scatter, with that scatter and their covariance.

    `basis` has orthonormal columns and more rows than columns. With no bounds the result is
    ordinary least squares. The scatter is corrected for the degrees of freedom used.
    """
    count, rank = basis.shape
    start = basis.T @ observed
    residuals = observed - basis @ start
    margins = bound_basis @ start - lower_bounds
    unbias = count / (count - rank)
    if not len(lower_bounds):
        variance = float(np.mean(residuals**2)) * unbias
        return start, variance**0.5, variance * np.eye(rank)

    floor = count * (LEAST_RELATIVE_SCATTER * float(np.mean(observed))) ** 2
    unit = np.sqrt((residuals @ residuals + floor + np.sum(np.minimum(margins, 0) ** 2)) / count)
    # In (shift from the start, unit)/scatter the log-likelihood is concave (Olsen's form).
    exact = np.column_stack((basis, -residuals / unit))
    bounded = np.column_stack((bound_basis, margins / unit))
    quadratic = exact.T @ exact
    quadratic[-1, -1] += floor / unit**2

    def log_likelihood(at: Array) -> float:
        if at[-1] <= 0:
            return -np.inf
        survived = log_ndtr(bounded @ at).sum()
        return float(count * np.log(at[-1]) - at @ quadratic @ at / 2 + survived)

    at = np.append(np.zeros(rank), 1.0)
    for _ in range(MAX_STEPS):
        score = bounded @ at
        hazard = np.exp(-(score**2) / 2 - log_ndtr(score)) / np.sqrt(2 * np.pi)
        gradient = bounded.T @ hazard - quadratic @ at
        gradient[-1] += count / at[-1]
        information = quadratic + (bounded.T * (hazard * (hazard + score))) @ bounded
        information[-1, -1] += count / at[-1] ** 2
        step = np.linalg.solve(information, gradient)
        if abs(gradient @ step) < 1e-10:
            break
        reached = log_likelihood(at)
        while log_likelihood(at + step) < reached:
            step /= 2
        at = at + step
    else:
        raise np.linalg.LinAlgError("no convergence")

    scatter = float(unit / at[-1])
    jacobian = scatter * np.column_stack((np.eye(rank), -at[:-1] / at[-1]))
    covariance = jacobian @ np.linalg.solve(information, jacobian.T)
    return start + scatter * at[:-1], scatter * unbias**0.5, covariance * unbias
