"""The least-squares baseline, for ranges and range differences. It keeps nothing from fix to fix but a place to start from."""
from collections import defaultdict

import numpy as np

import epochs

# A measurement counts for this many of its link's usual intervals, and at least for this long.
LIFE_INTERVALS = 1.5
SHORTEST_LIFE_S = 0.15

# Every so many fixes the search starts afresh, lest it stay in a false minimum.
FIXES_PER_SEARCH = 10

MOST_ITERATIONS = 20
FIRST_DAMPING = 1e-3
SETTLED_M = 1e-3

# A start in the plane of level anchors could never leave it.
START_ABOVE_ANCHORS_M = 0.1


class Snapshot:
    """Measurements z taken as simultaneous. At the position p, a range is |p − a| and a range difference |p − b| − |p − a|."""

    def __init__(self, metres_by_link, anchors, height_m):
        self.measured_m = np.array(list(metres_by_link.values()))
        self.places_m = np.array([[anchors[anchor] for anchor in link] for link in metres_by_link])
        self.are_ranges = self.places_m.shape[1] == 1
        self.signs = np.array([1.0] if self.are_ranges else [-1.0, 1.0])
        self.height_m = height_m

    def residuals_m(self, position_m):
        return self.measured_m - np.linalg.norm(position_m - self.places_m, axis=2) @ self.signs

    def cost_m2(self, position_m):
        return np.square(self.residuals_m(position_m)).sum()

    def jacobian(self, position_m):
        rays_m = position_m - self.places_m
        gradients = self.signs @ (rays_m / np.linalg.norm(rays_m, axis=2, keepdims=True))
        if self.height_m is not None:
            gradients[:, 2] = 0
        return gradients

    def descend(self, position_m):
        """Levenberg-Marquardt: δ = (JᵀJ + λI)⁻¹ Jᵀr, with the residuals r and their Jacobian J. A step that fails raises λ."""
        damping = FIRST_DAMPING
        for _ in range(MOST_ITERATIONS):
            jacobian = self.jacobian(position_m)
            step_m = np.linalg.solve(jacobian.T @ jacobian + damping * np.identity(3), self.residuals_m(position_m) @ jacobian)
            if np.all(np.abs(step_m) < SETTLED_M):
                break
            if self.cost_m2(position_m + step_m) < self.cost_m2(position_m):
                position_m = position_m + step_m
                damping /= 3
            else:
                damping *= 10
        return position_m

    def search(self):
        """The lowest minimum that is reached from the anchors' centre, and from four points around it."""
        centre_m = self.places_m.mean(axis=(0, 1))
        reach_m = self.measured_m.mean() if self.are_ranges else np.linalg.norm(self.places_m - centre_m, axis=2).mean()
        centre_m[2] = centre_m[2] + START_ABOVE_ANCHORS_M if self.height_m is None else self.height_m
        east_m, north_m, _ = reach_m * np.identity(3)
        starts_m = [centre_m, centre_m + east_m, centre_m + north_m, centre_m - east_m, centre_m - north_m]
        return min(map(self.descend, starts_m), key=self.cost_m2)


class LatestMeasurements:
    """The last measurement of each link."""

    def __init__(self):
        self.by_link = {}

    def add(self, time_s, link, metres):
        self.by_link[link] = time_s, metres

    def since(self, oldest_s):
        return {link: metres for link, (time_s, metres) in self.by_link.items() if time_s > oldest_s}


def usual_interval_s(measurements):
    times_by_link = defaultdict(list)
    for time_s, link, _ in measurements:
        times_by_link[link].append(time_s)
    return np.median([gap_s for times_s in times_by_link.values() for gap_s in np.diff(times_s)])


def locate(measurements, anchors, height_m):
    """A fix for each step. It takes one measurement more than there are unknowns; with fewer, the last fix is repeated."""
    measurements = list(measurements)
    life_s = max(LIFE_INTERVALS * usual_interval_s(measurements), SHORTEST_LIFE_S)
    unknowns = 3 if height_m is None else 2
    latest = LatestMeasurements()
    position_m = None
    fixes = []
    for now_s, batch in epochs.split(measurements):
        for measurement in batch:
            latest.add(*measurement)
        alive = latest.since(now_s - life_s)
        if len(alive) > unknowns:
            snapshot = Snapshot(alive, anchors, height_m)
            position_m = snapshot.search() if len(fixes) % FIXES_PER_SEARCH == 0 else snapshot.descend(position_m)
        if position_m is not None:
            fixes.append([now_s, *position_m])
    return np.reshape(fixes, (-1, 4))
