"""Cuts a log into the steps at which a baseline gives its fixes."""

STEP_S = 0.1


def split(measurements):
    """Yields each step's time, and the measurements since the step before. What follows the last whole step is dropped."""
    first_s, steps, batch = None, 1, []
    for measurement in measurements:
        time_s = measurement[0]
        if first_s is None:
            first_s = time_s
        while (due_s := first_s + steps * STEP_S) < time_s:
            yield due_s, batch
            steps += 1
            batch = []
        batch.append(measurement)
