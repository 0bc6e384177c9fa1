"""The jobs of peers.py for the problems of docs/toolbox.md.

Each gives its name, a solve for a tolerance, and the objective of that solve's answer. The last input holds the objectives to reach.
"""
import os
import sys
import time
import warnings
from importlib.metadata import version

import numpy as np
import scipy.sparse as sparse
import scipy.special

PATIENCE_SECONDS = 5


def clarabel(p, q, a, b, cones):
    import clarabel as library
    p, a = sparse.triu(p, format="csc"), sparse.csc_matrix(a)

    def solve(tolerance):
        settings = library.DefaultSettings()
        settings.verbose = False
        settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = tolerance
        return library.DefaultSolver(p, q, a, b, cones(library), settings).solve().obj_val
    return f"Clarabel {version('clarabel')}", solve, lambda value: value


def portfolio(inputs, n):
    p, losses = inputs[0].reshape(n, n), inputs[1]
    rows = sparse.vstack([np.ones((1, n)), -sparse.identity(n)])
    return clarabel(p, losses, rows, np.append(1, np.zeros(n)), lambda library: [library.ZeroConeT(1), library.NonnegativeConeT(n)])


def cone_program(inputs, size, count):
    costs = inputs[0]
    by_cone = np.arange(size * count).reshape(size, count).T.ravel()
    rows, apexes = inputs[1].reshape(size * count, -1)[by_cone], inputs[2][by_cone]
    zero = sparse.csc_matrix((len(costs), len(costs)))
    return clarabel(zero, costs, -rows, -apexes, lambda library: [library.SecondOrderConeT(size)] * count)


def control(inputs, n, steps):
    import osqp
    a, b, states, q, r = inputs[0].reshape(n, n), inputs[1].reshape(n, -1), inputs[2].reshape(-1, n), inputs[3], inputs[4][0]
    controls, equations = steps * b.shape[1], (steps + 1) * n
    p = sparse.diags(np.append(np.tile(q, steps + 1), np.full(controls, r)), format="csc")
    of_states = sparse.identity(equations) - sparse.kron(sparse.eye(steps + 1, k=-1), sparse.csc_matrix(a))
    of_controls = -sparse.kron(sparse.eye(steps + 1, steps, k=-1), sparse.csc_matrix(b))
    rows = sparse.bmat([[of_states, of_controls], [None, sparse.identity(controls)]], format="csc")

    def solve(tolerance):
        lower, upper = np.append(np.zeros(equations), -np.ones(controls)), np.append(np.zeros(equations), np.ones(controls))
        solver = osqp.OSQP()
        solver.setup(p, np.zeros(p.shape[0]), rows, lower, upper, verbose=False, eps_abs=tolerance, eps_rel=tolerance)
        values = []
        for state in states:
            lower[:n] = upper[:n] = state
            solver.update(l=lower, u=upper)
            values.append(solver.solve().info.obj_val)
        return np.array(values)
    return f"OSQP {version('osqp')}", solve, lambda values: values


def multinomial(inputs, rows):
    from sklearn.linear_model import LogisticRegression
    features, labels = inputs[0].reshape(rows, -1), inputs[1].astype(int)

    def objective(model):
        scores = model.decision_function(features)
        return np.sum(scipy.special.logsumexp(scores, axis=1) - scores[np.arange(rows), labels]) + np.sum(model.coef_ ** 2) / 2
    return scikit_learn(), lambda tolerance: LogisticRegression(tol=tolerance, max_iter=10000).fit(features, labels), objective


def poisson(inputs, rows):
    from sklearn.linear_model import PoissonRegressor
    features, counts = inputs[0].reshape(rows, -1), inputs[1]

    def objective(model):
        scores = features @ model.coef_ + model.intercept_
        return np.sum(np.exp(scores) - counts * scores) + model.coef_ @ model.coef_ / 2
    return scikit_learn(), lambda tolerance: PoissonRegressor(alpha=1 / rows, tol=tolerance, max_iter=10000).fit(features, counts), objective


def group_lasso(inputs, rows):
    os.environ["R_HOME"] = os.path.join(sys.prefix, "lib", "R")
    from rpy2 import robjects
    from rpy2.robjects.packages import importr
    library = importr("gglasso")
    a, b, groups, weights = inputs[0].reshape(rows, -1), inputs[1], inputs[2].astype(int), inputs[3]
    data = robjects.r.matrix(robjects.FloatVector(a.ravel("F")), nrow=rows), robjects.FloatVector(b), robjects.IntVector(groups + 1)
    options = {"lambda": 1 / rows, "pf": robjects.FloatVector(weights), "intercept": False}

    def solve(tolerance):
        return np.array(library.gglasso(*data, eps=float(tolerance), **options).rx2("beta")).ravel()
    return f"gglasso {library.__version__}", solve, lambda x: np.sum((a @ x - b) ** 2) / 2 + weights @ np.sqrt(np.bincount(groups, x * x))


def isotonic(inputs):
    from sklearn.isotonic import isotonic_regression
    return scikit_learn(), lambda _: isotonic_regression(inputs[0]), lambda x: np.sum((x - inputs[0]) ** 2) / 2


def entropic_transport(inputs):
    import ot
    source, target, blur = inputs[1], inputs[2], inputs[3][0]
    costs = inputs[0].reshape(len(source), -1)

    def solve(tolerance):
        return ot.sinkhorn(source, target, costs, blur, numItermax=100000, stopThr=tolerance)
    return f"POT {version('pot')}", solve, lambda plan: np.sum(plan * costs + blur * scipy.special.xlogy(plan, plan))


def inverse_covariance(inputs, n):
    from sklearn.covariance import graphical_lasso
    covariance, weight = inputs[0].reshape(n, n), inputs[1][0]

    def objective(x):
        return np.sum(covariance * x) - np.linalg.slogdet(x)[1] + weight * (np.abs(x).sum() - np.trace(x))
    return scikit_learn(), lambda tolerance: graphical_lasso(covariance, weight, tol=tolerance, enet_tol=tolerance)[1], objective


def scikit_learn():
    return f"scikit-learn {version('scikit-learn')}"


def race(job, read, count, *numbers):
    """The work is a solve at the loosest tolerance that comes within 1e-6 of each objective. Its result is the objectives reached."""
    warnings.simplefilter("ignore")
    name, solve, objective = job([read(index) for index in range(count)], *numbers)
    goals = read(count)
    for tolerance in 10.0 ** -np.arange(2, 13):
        started = time.perf_counter()
        values = np.atleast_1d(objective(solve(tolerance)))
        if np.all(np.abs(values - goals) <= 1e-6 * np.abs(goals)) or time.perf_counter() - started > PATIENCE_SECONDS:
            break

    def work():
        solve(tolerance)
        return values
    return name, work


def jobs(read):
    problems = (portfolio, cone_program, control, multinomial, poisson, group_lasso, isotonic, entropic_transport, inverse_covariance)
    return {job.__name__: lambda *numbers, job=job: race(job, read, *numbers) for job in problems}
