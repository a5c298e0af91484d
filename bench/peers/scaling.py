"""The survey's baseline: classical multidimensional scaling of the ranges between anchors. It needs a range for every pair."""
from collections import defaultdict

import numpy as np

import tables


def distances_m(path, names):
    """The mean of each pair's ranges, in both directions."""
    ranges_m = defaultdict(list)
    for asker, anchor, range_m in tables.cells(path, "agent", "anchor", "range_m"):
        ranges_m[frozenset((asker, anchor))].append(float(range_m))
    return np.array([[0 if a == b else np.mean(ranges_m[frozenset((a, b))]) for b in names] for a in names])


def shape_m(distances):
    """B = −½ J D² J, where J takes off the mean. The coordinates are the three leading eigenvectors of B, each times √λ."""
    centring = np.identity(len(distances)) - 1 / len(distances)
    eigenvalues, eigenvectors = np.linalg.eigh(-0.5 * centring @ distances**2 @ centring)
    return eigenvectors[:, -3:] * np.sqrt(eigenvalues[-3:].clip(min=0))


def survey_error_m(folder):
    """The RMS error after the best rigid alignment, mirrored or not: R = U Vᵀ, where U Σ Vᵀ = Xᵀ Y for the centred shapes X and Y."""
    anchors = tables.places(folder / "anchors.csv")
    true_m = np.array(list(anchors.values()))
    true_m -= true_m.mean(axis=0)
    found_m = shape_m(distances_m(folder / "log.csv", list(anchors)))
    u, _, v_transposed = np.linalg.svd(found_m.T @ true_m)
    return np.sqrt(np.square(found_m @ u @ v_transposed - true_m).sum(axis=1).mean())
