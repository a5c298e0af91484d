"""The Kalman baseline for two-way ranges: a filter with an innovation gate, which starts from least squares, and again when it is lost."""
import numpy as np

import epochs
from kalman import KalmanFilter, sight
from least_squares import LatestMeasurements, Snapshot

GATE_SIGMAS = 3

# A start takes recent ranges to this many anchors, or to all if there are fewer.
START_ANCHORS = 5
START_WINDOW_S = 3
START_SIGMA_M = 1
START_SPEED_SIGMA_M_S = 1

# The track is lost when the gate has refused this share of about so many ranges, or after a silence.
LOST_SHARE = 0.5
AVERAGED_RANGES = 20
LONGEST_SILENCE_S = 10

LONGEST_COAST_S = 2


class Track:
    def __init__(self, time_s, position_m, knows_height):
        self.filter = KalmanFilter(position_m, START_SIGMA_M, START_SPEED_SIGMA_M_S, knows_height)
        self.time_s = time_s
        self.refused_share = 0.0

    def is_lost(self, now_s):
        return self.refused_share >= LOST_SHARE or now_s - self.time_s >= LONGEST_SILENCE_S

    def add(self, time_s, anchor_m, range_m):
        self.filter.predict(time_s - self.time_s)
        self.time_s = time_s
        expected_m, gradient = sight(self.filter.position_m, anchor_m)
        is_refused = not self.filter.update(range_m - expected_m, gradient, GATE_SIGMAS)
        self.refused_share += (is_refused - self.refused_share) / AVERAGED_RANGES

    def position_at(self, now_s):
        return self.filter.position_m + self.filter.velocity_m_s * min(now_s - self.time_s, LONGEST_COAST_S)


def locate(ranges, anchors, height_m):
    """A fix for each step, from the ranges up to it."""
    latest = LatestMeasurements()
    track = None
    fixes = []
    for now_s, batch in epochs.split(ranges):
        for time_s, link, range_m in batch:
            latest.add(time_s, link, range_m)
            if track and not track.is_lost(time_s):
                track.add(time_s, anchors[link[0]], range_m)
                continue
            recent = latest.since(time_s - START_WINDOW_S)
            if len(recent) >= min(START_ANCHORS, len(anchors)):
                track = Track(time_s, Snapshot(recent, anchors, height_m).search(), knows_height=height_m is not None)
        if track:
            fixes.append([now_s, *track.position_at(now_s)])
    return np.reshape(fixes, (-1, 4))
