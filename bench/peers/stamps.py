"""Turns raw stamps into range differences, by double differences in which all clock offsets cancel.

Two nodes P and Q both stamp a packet of T, and the packets of S just before and after it. Interpolating between those of S takes
P's stamp to Q's clock, which also removes the clocks' drift. What remains, times the speed of light, is in terms of distances d

    D(S, T; P, Q) = (d_TQ − d_TP) − (d_SQ − d_SP).

For a tag that listens, the anchors A and B are S and T, the tag is Q, and a reference anchor R is P. For a tag that sends, R is S, the
tag is T, and A and B are P and Q. Either way, the tag's range difference is d_B − d_A = D + d_RB − d_RA.

Looking one packet ahead is a small advantage over PulseFix, which must predict the clocks.
"""
import math
from collections import defaultdict
from itertools import combinations

import numpy as np

from packets import TICKS_PER_S

METRES_PER_TICK = 299_792_458 / TICKS_PER_S

# Clocks are not interpolated over a longer gap, nor over one in which the counter may have gone round.
LONGEST_GAP_S = 1
LONGEST_GAP_WRAPS = 0.9

# Synchronized anchors stamp as one listener would that is no distance from any of them.
COMMON_CLOCK = object()


class Stamps:
    def __init__(self, packets, wrap_ticks):
        self.wrap_ticks = wrap_ticks
        self.longest_gap_s = min(LONGEST_GAP_S, LONGEST_GAP_WRAPS * wrap_ticks / TICKS_PER_S)
        self.times_s = np.array([packet.time_s for packet in packets])
        self.by_sender = defaultdict(list)
        for number, packet in enumerate(packets):
            self.by_sender[packet.sender].append((number, {**packet.ticks, COMMON_CLOCK: packet.ticks.get(packet.sender)}))

    def shared(self, sender, p, q):
        """The sender's packets that both nodes stamped: their numbers in the log, and the two stamps of each."""
        rows = [(number, ticks[p], ticks[q]) for number, ticks in self.by_sender[sender] if p in ticks and q in ticks]
        table = np.array(rows, np.int64).reshape(-1, 3)
        return table[:, 0], table[:, 1:]

    def double_differences(self, s, t, p, q):
        """Rows of time_s and D(S, T; P, Q) in metres."""
        s_numbers, s_ticks = self.shared(s, p, q)
        t_numbers, t_ticks = self.shared(t, p, q)
        after = np.searchsorted(s_numbers, t_numbers)
        is_between = (after > 0) & (after < len(s_numbers))
        after = after[is_between]
        p_gap, q_gap = ((s_ticks[after] - s_ticks[after - 1]) % self.wrap_ticks).T
        p_lag, q_lag = ((t_ticks[is_between] - s_ticks[after - 1]) % self.wrap_ticks).T
        gap_s = np.diff(self.times_s[s_numbers])[after - 1]
        is_sound = (p_lag < p_gap) & (np.maximum(gap_s, p_gap / TICKS_PER_S) < self.longest_gap_s)
        ticks = q_lag - q_gap * (p_lag / np.maximum(p_gap, 1))
        return np.column_stack([self.times_s[t_numbers[is_between]], ticks * METRES_PER_TICK])[is_sound]


def by_own_link(series, a, b):
    """With R = A the difference is D + L, and with R = B it is D − L. Their mean is free of the link L, its antenna delays and detour."""
    from_a, from_b = series(a, b, a), series(a, b, b)
    _, in_a, in_b = np.intersect1d(from_a[:, 0], from_b[:, 0], return_indices=True)
    return (from_a[in_a] + from_b[in_b]) / 2


def by_third_anchors(series, a, b, anchors):
    """Each other anchor serves as R, with its distances taken from the survey."""
    others = {name: place_m for name, place_m in anchors.items() if name not in (a, b)}
    surveyed_m = {name: math.dist(place_m, anchors[b]) - math.dist(place_m, anchors[a]) for name, place_m in others.items()}
    return np.concatenate([series(a, b, name) + (0, metres) for name, metres in surveyed_m.items()])


def differences(packets, wrap_ticks, anchors, is_uplink, is_synchronized):
    """(time_s, (a, b), tdoa_m) in the order of time. Third anchors are used only if no two anchors range to each other."""
    stamps = Stamps(packets, wrap_ticks)
    tag = next(node for packet in packets for node in (packet.sender, *packet.ticks) if node not in anchors)

    def series(a, b, reference):
        return stamps.double_differences(reference, tag, a, b) if is_uplink else stamps.double_differences(a, b, reference, tag)

    pairs = list(combinations(anchors, 2))
    if is_synchronized:
        by_pair = {pair: series(*pair, COMMON_CLOCK) for pair in pairs}
    else:
        by_pair = {pair: by_own_link(series, *pair) for pair in pairs}
        if not any(map(len, by_pair.values())):
            by_pair = {pair: by_third_anchors(series, *pair, anchors) for pair in pairs}
    return sorted(possible(by_pair, anchors))


def possible(by_pair, anchors):
    """Averages a pair's values of one moment. One that exceeds the anchors' distance comes from a wrong stamp, and is dropped."""
    for (a, b), rows in by_pair.items():
        rows = rows[np.abs(rows[:, 1]) < math.dist(anchors[a], anchors[b])]
        times_s, moments = np.unique(rows[:, 0], return_inverse=True)
        means_m = np.bincount(moments, rows[:, 1]) / np.bincount(moments)
        yield from ((time_s, (a, b), tdoa_m) for time_s, tdoa_m in zip(times_s.tolist(), means_m.tolist()))
