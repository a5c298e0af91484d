"""The Kalman baseline for range differences: a filter behind a gate that closes once the track agrees with the measurements."""
import math
from array import array
from itertools import product

import numpy as np

from kalman import MEASUREMENT_SIGMA_M, KalmanFilter, sight

START_SIGMA_M = 2
START_SPEED_SIGMA_M_S = 1


class OutlierGate:
    """Integrates time: up while the innovations are small, and down while they are not. Open, it lets a lost filter find the tag again."""

    SMALL_M = 2 * MEASUREMENT_SIGMA_M
    WIDTH_M = 2.5 * MEASUREMENT_SIGMA_M
    OPENS_BELOW_S = 0.03
    CLOSES_ABOVE_S = 0.27
    FULL_S = 0.3

    def __init__(self):
        self.integral_s = 0.0
        self.is_open = True

    def admits(self, innovation_m, dt_s):
        size_m = abs(innovation_m)
        is_admitted = self.is_open or size_m < self.WIDTH_M
        if size_m < self.SMALL_M:
            self.integral_s = min(self.integral_s + dt_s, self.FULL_S)
        else:
            self.integral_s = max(self.integral_s - dt_s, 0.0)
        if self.integral_s > self.CLOSES_ABOVE_S:
            self.is_open = False
        elif self.integral_s < self.OPENS_BELOW_S:
            self.is_open = True
        return is_admitted


def locate(differences, anchors, height_m):
    """A fix for each row, starting from the anchors' centre. A difference longer than its anchors' distance is impossible, and skipped."""
    centre_m = np.mean(list(anchors.values()), axis=0)
    if height_m is not None:
        centre_m[2] = height_m
    tracker = KalmanFilter(centre_m, START_SIGMA_M, START_SPEED_SIGMA_M_S, knows_height=height_m is not None)
    gate = OutlierGate()
    spacing_m = {(a, b): math.dist(anchors[a], anchors[b]) for a, b in product(anchors, anchors)}
    previous_s = math.inf
    fixes = array("d")
    for time_s, (a, b), tdoa_m in differences:
        dt_s = max(time_s - previous_s, 0.0)
        previous_s = time_s
        tracker.predict(dt_s)
        if abs(tdoa_m) < spacing_m[a, b]:
            a_m, a_gradient = sight(tracker.position_m, anchors[a])
            b_m, b_gradient = sight(tracker.position_m, anchors[b])
            innovation_m = tdoa_m - (b_m - a_m)
            if gate.admits(innovation_m, dt_s):
                tracker.update(innovation_m, b_gradient - a_gradient)
        fixes.append(time_s)
        fixes.extend(tracker.position_m.tolist())
    return np.reshape(fixes, (-1, 4))
