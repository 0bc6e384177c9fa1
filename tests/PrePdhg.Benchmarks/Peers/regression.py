"""The jobs of peers.py that fit models to a matrix, each at the loosest tolerance that reaches a given objective."""
import time
import warnings

import numpy as np
import scipy
import scipy.optimize
import scipy.sparse

PATIENCE_SECONDS = 1


def table(name):
    import sklearn.datasets
    options = {"scaled": False} if name == "diabetes" else {}
    a, b = getattr(sklearn.datasets, f"load_{name}")(return_X_y=True, **options)
    values = b.reshape(len(b), -1)[:, 0]
    return "scikit-learn", lambda: np.concatenate([[len(values)], values, a.ravel()])


def lasso(a, b, weight, intercept=False):
    from sklearn.linear_model import Lasso
    a = a.tocsc() if scipy.sparse.issparse(a) else np.asfortranarray(a)

    def solve(tolerance):
        model = Lasso(weight / len(b), fit_intercept=intercept, tol=tolerance, max_iter=most_passes(a)).fit(a, b)
        return np.append(model.coef_, model.intercept_)
    return solve, lambda x: np.sum((a @ x[:-1] + x[-1] - b) ** 2) / 2 + weight * np.abs(x[:-1]).sum()


def lasso_with_intercept(a, b, weight):
    return lasso(a, b, weight, intercept=True)


def logistic(a, labels, weight):
    from sklearn.linear_model import LogisticRegression

    def solve(tolerance):
        model = LogisticRegression("l1", C=1 / weight, solver="liblinear", fit_intercept=False, tol=tolerance, max_iter=200, random_state=0)
        return model.fit(a, labels).coef_[0]
    return solve, lambda x: np.logaddexp(0, -labels * (a @ x)).sum() + weight * np.abs(x).sum()


def svm(a, labels, _):
    from sklearn.svm import LinearSVC

    def solve(tolerance):
        model = LinearSVC(loss="hinge", dual=True, fit_intercept=False, tol=tolerance, max_iter=most_passes(a), random_state=0)
        return model.fit(a, labels).coef_[0]
    return solve, lambda x: np.maximum(1 - labels * (a @ x), 0).sum() + x @ x / 2


def median(a, b, _):
    """By the dual program, which HiGHS solves sooner than the primal."""
    def solve(_):
        return -scipy.optimize.linprog(-b, A_eq=a.T, b_eq=np.zeros(a.shape[1]), bounds=(-1, 1), method="highs").eqlin.marginals
    return solve, lambda x: np.abs(a @ x - b).sum()


def nonnegative(a, b, _):
    return lambda _: scipy.optimize.nnls(a, b)[0], lambda x: np.sum((a @ x - b) ** 2) / 2


def most_passes(a):
    return int(min(1e6, 1e9 / a.size))


def fit(job, read, columns, is_dense):
    import sklearn
    warnings.simplefilter("ignore")
    starts = read(0).astype(np.int32)
    a = scipy.sparse.csr_matrix((read(2), read(1).astype(np.int32), starts), shape=(len(starts) - 1, columns))
    weight, goal = read(4)
    solve, objective = job(a.toarray() if is_dense else a, read(3), weight)

    last = None
    for tolerance in 10 ** -np.arange(0.5, 12.5, 0.5):
        started = time.perf_counter()
        value = objective(solve(tolerance))
        seconds = time.perf_counter() - started
        is_at_limit = seconds > PATIENCE_SECONDS or (value == last and seconds > 0.1 and tolerance < 1e-4)
        if value <= goal or is_at_limit:
            break
        last = value
    name = f"SciPy {scipy.__version__}" if job in (median, nonnegative) else f"scikit-learn {sklearn.__version__}"
    return name, lambda: solve(tolerance)


def jobs(read):
    tables = ("diabetes", "wine", "iris", "digits", "breast_cancer", "linnerud")
    fits = (lasso, lasso_with_intercept, logistic, svm, median, nonnegative)
    return ({f"table_{name}": lambda name=name: table(name) for name in tables}
            | {job.__name__: lambda *shape, job=job: fit(job, read, *shape) for job in fits})
