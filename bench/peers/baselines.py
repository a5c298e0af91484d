"""Takes recordings through a baseline, and scores it against whatever reference they hold."""
import sys

import numpy as np

import least_squares
import packets
import scoring
import stamps
import tables
import tdoa_kalman
import twr_kalman


def columns_of(folder):
    return [] if (folder / "sniffer.yaml").exists() else tables.header(folder / "log.csv")


def measurements(folder, anchors, options):
    """Ranges or range differences, as (time_s, link, metres). A table of them is read as they are needed."""
    columns = columns_of(folder)
    if "range_m" in columns:
        return tables.ranges(folder / "log.csv")
    if "tdoa_m" in columns:
        return tables.differences(folder / "log.csv")
    return stamps.differences(*packets.read(folder), anchors, options.uplink, options.synchronized)


class TimeSpan:
    """Passes measurements on, and notes the times of the first and the last."""

    def __init__(self):
        self.first_s = self.last_s = None

    def watch(self, rows):
        for row in rows:
            self.last_s = row[0]
            if self.first_s is None:
                self.first_s = row[0]
            yield row


def locate(folder, options):
    """The track, and the span of the log."""
    anchors = tables.places(folder / "anchors.csv")
    span = TimeSpan()
    rows = span.watch(measurements(folder, anchors, options))
    if options.command == "device":
        list(rows)
        track = tables.track(folder / "device-fixes.csv")
    elif options.command == "least-squares":
        track = least_squares.locate(rows, anchors, options.height)
    elif "range_m" in columns_of(folder):
        track = twr_kalman.locate(rows, anchors, options.height)
    else:
        track = tdoa_kalman.locate(rows, anchors, options.height)
    if len(track) == 0:
        sys.exit(f"{folder}: the baseline found no fix")
    return track, span


def locate_and_score(options):
    """Errors against a truth are pooled over the folders. Without any reference, the fixes are only counted."""
    figures = {"fixes": 0}
    errors_m = []
    for folder in options.folders:
        track, span = locate(folder, options)
        figures["fixes"] += len(track)
        truth = None
        if options.still:
            truth = np.array([[span.first_s, *options.still], [span.last_s, *options.still]])
        elif (folder / "truth.csv").exists():
            truth = tables.track(folder / "truth.csv")
        elif (folder / "device-fixes.csv").exists():
            truth = tables.track(folder / "device-fixes.csv")
            figures |= scoring.against_device(track, truth)
        elif (folder / "rail-ends.csv").exists():
            ends_m = tables.places(folder / "rail-ends.csv", key="end")
            figures |= scoring.against_rail(track, ends_m["start"], ends_m["stop"])
        if truth is not None:
            errors_m.append(scoring.errors_m(track, truth, span.first_s, span.last_s))
    if errors_m:
        figures |= scoring.percentiles(np.concatenate(errors_m))
    return figures
