"""Reads the CSV files of a recording, which docs/recordings.md describes."""
import csv
from operator import itemgetter

import numpy as np


def header(path):
    with open(path, newline="") as file:
        return next(csv.reader(file))


def cells(path, *columns):
    """Yields the named cells of each row, as text."""
    pick = itemgetter(*map(header(path).index, columns))
    with open(path, newline="") as file:
        rows = csv.reader(file)
        next(rows)
        yield from map(pick, rows)


def places(path, key="id"):
    """Named points, such as the anchors: {name: (x, y, z)} in metres."""
    return {name: np.array(place, float) for name, *place in cells(path, key, "x_m", "y_m", "z_m")}


def track(path):
    """An array with the columns time_s, x_m, y_m and z_m."""
    return np.array(list(cells(path, "time_s", "x_m", "y_m", "z_m")), float)


def ranges(path):
    """Yields (time_s, (anchor,), range_m). A measurement's anchors are called its link."""
    for time_s, anchor, range_m in cells(path, "time_s", "anchor", "range_m"):
        yield float(time_s), (anchor,), float(range_m)


def differences(path):
    """Yields (time_s, (a, b), tdoa_m): the distance to b, less the distance to a."""
    for time_s, a, b, tdoa_m in cells(path, "time_s", "anchor_a", "anchor_b", "tdoa_m"):
        yield float(time_s), (a, b), float(tdoa_m)
