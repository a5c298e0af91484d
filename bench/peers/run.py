#!/usr/bin/python3
"""Runs one of the baselines or peers that PulseFix is compared with, and prints its figures as JSON. None uses PulseFix's code."""
import argparse
import json
import sys
from pathlib import Path

DEBIAN_PACKAGES = {"numpy": "python3-numpy", "yaml": "python3-yaml", "gnuradio": "gnuradio"}


def parse_arguments():
    parser = argparse.ArgumentParser(description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)
    for name, summary in [
        ("kalman", "a gated constant-velocity Kalman filter"),
        ("least-squares", "least squares on the latest measurements, every 100 ms"),
        ("device", "the fixes that the kit itself logged"),
    ]:
        command = commands.add_parser(name, help=summary)
        command.add_argument("folders", nargs="+", type=Path, help="recordings, whose errors are pooled")
        command.add_argument("--height", type=float, help="the tag's known height, in metres")
        command.add_argument("--uplink", action="store_true", help="the tag sends, and the anchors listen")
        command.add_argument("--synchronized", action="store_true", help="all TX stamps are on one clock")
        command.add_argument("--still", nargs=3, type=float, metavar=("X", "Y", "Z"), help="the truth, for a tag that stood")
    commands.add_parser("scaling", help="classical scaling of the ranges between anchors").add_argument("folder", type=Path)
    commands.add_parser("filter", help="time GNU Radio's FFT filter on a file of 32-bit floats").add_argument("file")
    commands.add_parser("noise", help="time NumPy drawing Gaussian noise").add_argument("samples", type=int)
    return parser.parse_args()


def measure(arguments):
    """Each command imports only what it needs, so that the baselines run without GNU Radio."""
    if arguments.command == "filter":
        import matched_filter
        return {"seconds": matched_filter.time_file(arguments.file)}
    if arguments.command == "noise":
        import noise
        return {"seconds": noise.time_drawing(arguments.samples)}
    if arguments.command == "scaling":
        import scaling
        return {"rms_m": scaling.survey_error_m(arguments.folder)}
    import baselines
    return baselines.locate_and_score(arguments)


if __name__ == "__main__":
    try:
        print(json.dumps(measure(parse_arguments())))
    except ModuleNotFoundError as missing:
        module = missing.name.partition(".")[0]
        sys.exit(f"{sys.executable} lacks the module {module}; on Debian, run: apt install {DEBIAN_PACKAGES.get(module, module)}")
    except FileNotFoundError as missing:
        sys.exit(f"{missing.filename} is missing; docs/recordings.md lists the files of a recording")
