"""Scores tracks by the rules of docs/accuracy.md. A track is an array with the columns time_s, x_m, y_m and z_m."""
import numpy as np

STEP_S = 0.1
WARM_UP_S = 1

# A moment with no fix this near is a miss. Its error is finite only so that percentiles can be interpolated.
REACH_S = 0.06
MISS_M = 1000.0


def nearest_fixes(track, moments_s):
    """The fix nearest to each moment, and whether it is within reach."""
    halfway_s = (track[:-1, 0] + track[1:, 0]) / 2
    fixes = track[np.searchsorted(halfway_s, moments_s, side="right")]
    return fixes, np.abs(fixes[:, 0] - moments_s) <= REACH_S


def errors_m(track, truth, first_s, last_s):
    """The error vector at each step of a log that runs from first_s to last_s, as far as the truth covers it."""
    moments_s = np.arange(max(first_s + WARM_UP_S, truth[0, 0]), min(last_s, truth[-1, 0]) - STEP_S, STEP_S)
    fixes, is_near = nearest_fixes(track, moments_s)
    true_m = np.column_stack([np.interp(fixes[:, 0], truth[:, 0], axis_m) for axis_m in truth.T[1:]])
    return np.where(is_near[:, np.newaxis], fixes[:, 1:] - true_m, MISS_M)


def across_m(vectors_m):
    return np.hypot(vectors_m[..., 0], vectors_m[..., 1])


def percentiles(vectors_m):
    return {
        "horizontal_p90_m": np.quantile(across_m(vectors_m), 0.9),
        "spatial_p90_m": np.quantile(np.linalg.norm(vectors_m, axis=1), 0.9),
    }


def against_device(track, device):
    """Compares at the moments of the kit's own fixes, which may have gaps."""
    fixes, is_near = nearest_fixes(track, device[:, 0])
    return {"median_m": np.median(np.where(is_near, across_m(fixes[:, 1:] - device[:, 1:]), MISS_M))}


def against_rail(track, start_m, stop_m):
    """The distance from the rail at each step, and the worse miss of an end. The tag rests there for the first and the last second."""
    fixes, _ = nearest_fixes(track, np.arange(track[0, 0] + WARM_UP_S, track[-1, 0], STEP_S))
    positions_m = fixes[:, 1:]
    rail_m = stop_m - start_m
    shares = ((positions_m - start_m) @ rail_m / rail_m.dot(rail_m)).clip(0, 1)
    second = round(1 / STEP_S)
    ends_m = np.array([positions_m[:second].mean(axis=0) - start_m, positions_m[-second:].mean(axis=0) - stop_m])
    return {**percentiles(positions_m - start_m - np.outer(shares, rail_m)), "worse_end_m": across_m(ends_m).max()}
