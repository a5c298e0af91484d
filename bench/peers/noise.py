"""The simulator's peer: NumPy drawing Gaussian noise, and nothing else."""
import time

import numpy as np

# One buffer that stays in the cache is filled over and over, which spares NumPy all allocation.
BUFFER_SAMPLES = 65_536


def time_drawing(samples):
    """Seconds for this many 32-bit samples, rounded down to whole buffers."""
    draw = np.random.default_rng(seed=1).standard_normal
    buffer = np.zeros(BUFFER_SAMPLES, np.float32)
    began_s = time.perf_counter()
    for _ in range(samples // BUFFER_SAMPLES):
        draw(dtype=np.float32, out=buffer)
    return time.perf_counter() - began_s
