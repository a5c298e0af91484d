"""An extended Kalman filter for a tag of nearly constant velocity, which takes one measurement at a time.

The state x is the position and the velocity, with the covariance P. The acceleration is white noise of the density q. A known height
is kept by giving it neither variance nor noise.
"""
import math

import numpy as np

# One setting serves all recordings.
MEASUREMENT_SIGMA_M = 0.15
ACCELERATION_DENSITY_M2_S3 = 0.5


def sight(position_m, anchor_m):
    """The distance from an anchor, and its gradient."""
    ray_m = position_m - anchor_m
    distance_m = math.sqrt(ray_m.dot(ray_m))
    return distance_m, ray_m / distance_m


class KalmanFilter:
    def __init__(self, position_m, position_sigma_m, speed_sigma_m_s, knows_height):
        free_axes = np.diag([1.0, 1.0, 0.0 if knows_height else 1.0])
        self.state = np.concatenate([position_m, np.zeros(3)])
        self.covariance = np.kron(np.diag([position_sigma_m**2, speed_sigma_m_s**2]), free_axes)
        self.transition = np.identity(6)
        blocks = [[[1, 0], [0, 0]], [[0, 1], [1, 0]], [[0, 0], [0, 1]]]
        self.noise_terms = ACCELERATION_DENSITY_M2_S3 * np.array([np.kron(block, free_axes).ravel() for block in blocks]).T

    @property
    def position_m(self):
        return self.state[:3]

    @property
    def velocity_m_s(self):
        return self.state[3:]

    def predict(self, dt_s):
        """x ← F x and P ← F P Fᵀ + Q. On each axis, F = [1, dt; 0, 1] and Q = q [dt³/3, dt²/2; dt²/2, dt]."""
        transition = self.transition
        transition[0, 3] = transition[1, 4] = transition[2, 5] = dt_s
        process_noise = self.noise_terms.dot((dt_s**3 / 3, dt_s**2 / 2, dt_s)).reshape(6, 6)
        self.state = transition.dot(self.state)
        self.covariance = transition.dot(self.covariance).dot(transition.T) + process_noise

    def update(self, innovation_m, gradient, gate_sigmas=math.inf):
        """S = H P Hᵀ + σ², K = P Hᵀ / S, x ← x + K ν and P ← P − K H P, for the innovation ν. Returns whether ν passed the gate."""
        cross = gradient.dot(self.covariance[:3])
        variance_m2 = gradient.dot(cross[:3]) + MEASUREMENT_SIGMA_M**2
        if abs(innovation_m) >= gate_sigmas * math.sqrt(variance_m2):
            return False
        gain = cross / variance_m2
        self.state += innovation_m * gain
        self.covariance -= gain[:, np.newaxis] * cross
        return True
