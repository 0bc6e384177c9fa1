"""The Python peers: peers.py JOB [NUMBER ...] FOLDER. Peer.cs describes the exchange.

A job prepares its input and returns its name and the work to time.
"""
import sys
import time
from pathlib import Path

import numpy as np

folder = Path(sys.argv[-1])


def read(index):
    return np.fromfile(folder / str(index))


def opencv_tvl1(side, iterations):
    import cv2
    image = np.rint(255 * read(0)).astype(np.uint8).reshape(side, side)

    def work():
        result = np.zeros_like(image)
        cv2.denoise_TVL1([image], result, 1.0, iterations)
        return result
    return f"OpenCV {cv2.__version__}", work


def opencv_dft(rows, calls):
    import cv2
    image = read(0).reshape(rows, -1)
    spectrum = np.empty_like(image)

    def work():
        for _ in range(calls):
            cv2.dft(image, spectrum)
        return spectrum
    return f"OpenCV {cv2.__version__}", work


def skimage_rof(side, weight_of_data, iterations):
    import skimage
    from skimage.restoration import denoise_tv_chambolle
    image = read(0).reshape(side, side)
    return f"scikit-image {skimage.__version__}", lambda: denoise_tv_chambolle(image, 1 / weight_of_data, 0, iterations)


def scipy_products(count):
    import scipy.sparse
    x = read(3)
    starts = read(0).astype(np.int32)
    matrix = scipy.sparse.csr_matrix((read(2), read(1).astype(np.int32), starts), shape=(len(starts) - 1, len(x)))
    transpose = matrix.T.tocsr()

    def work():
        for _ in range(count):
            result = transpose @ (matrix @ x)
        return result
    return f"SciPy {scipy.__version__}", work


def richardson_lucy(side, background, iterations):
    import scipy.fft
    counts, psf = (read(index).reshape(side, side, side) for index in (0, 1))
    symbol = scipy.fft.rfftn(np.fft.ifftshift(psf / psf.sum()))
    adjoint = symbol.conj()

    def filtered(values, by):
        return scipy.fft.irfftn(by * scipy.fft.rfftn(values, workers=2), counts.shape, workers=2)

    def work():
        result = np.full_like(counts, counts.mean())
        for _ in range(iterations):
            result *= filtered(counts / (filtered(result, symbol) + background), adjoint)
        return result
    return f"SciPy {scipy.__version__}", work


def serve(name, work):
    print(name, flush=True)
    while sys.stdin.readline():
        started = time.perf_counter()
        result = work()
        seconds = time.perf_counter() - started
        result.astype(np.float64).tofile(folder / "result")
        print(seconds, flush=True)


jobs = {job.__name__: job for job in (opencv_tvl1, opencv_dft, skimage_rof, scipy_products, richardson_lucy)}
if sys.argv[1] not in jobs:
    import regression
    import toolbox
    jobs = regression.jobs(read) | toolbox.jobs(read)
serve(*jobs[sys.argv[1]](*map(int, sys.argv[2:-1])))
