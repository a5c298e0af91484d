"""Gathers the rows of a log of raw stamps into packets."""
import csv
from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

# The DW1000's counter. A Bitcraze anchor passes on only its low 32 bits.
TICKS_PER_S = 128 * 499.2e6
COUNTER_TICKS = 2**40
BITCRAZE_COUNTER_TICKS = 2**32

# A late row still finds its packet among this many of the sender's. Packet numbers take longer to wrap.
OPEN_PACKETS = 16

# In a log without times, a longer step of the tag's counter is taken for a wrong stamp.
LONGEST_STEP_S = 0.1


@dataclass
class Packet:
    """Its stamps are by node, each on that node's clock. The sender's own is the TX stamp."""

    sender: str
    time_s: float
    ticks: dict = field(default_factory=dict)


def read(folder):
    """The packets in the order of the log, and the count at which their stamps wrap."""
    if (folder / "sniffer.yaml").exists():
        return gather(sniffer_rows(folder / "sniffer.yaml")), BITCRAZE_COUNTER_TICKS
    with open(folder / "log.csv", newline="") as file:
        packets = gather(csv.DictReader(file))
    if packets[0].time_s is None:
        packets = timed_by_counter(packets, "tag")
    return packets, COUNTER_TICKS


def sniffer_rows(path):
    """A TDoA3 packet holds its TX stamp, and its sender's RX stamps of the other anchors' last packets."""
    import yaml

    with open(path) as file:
        for heard in filter(None, yaml.load_all(file, getattr(yaml, "CSafeLoader", yaml.SafeLoader))):
            sender = str(heard["from"])
            when = {"time_s": heard["rxSys"]}
            yield dict(when, tx_id=sender, rx_id="tag", packet=str(heard["seq"]), tx_ticks=heard["txTimeStamp"], rx_ticks=heard["ts"])
            for remote in heard.get("remoteAnchorData", []):
                yield dict(when, tx_id=str(remote["id"]), rx_id=sender, packet=str(remote["seq"]), rx_ticks=remote["rxTimeStamp"])


def gather(rows):
    packets = []
    open_by_sender = defaultdict(dict)
    for row in rows:
        sender = row["tx_id"]
        name = row.get("packet") or row["tx_ticks"]
        recent = open_by_sender[sender]
        if name not in recent:
            recent[name] = Packet(sender, float(row["time_s"]) if "time_s" in row else None)
            packets.append(recent[name])
            if len(recent) > OPEN_PACKETS:
                del recent[next(iter(recent))]
        recent[name].ticks.setdefault(row["rx_id"], int(row["rx_ticks"]))
        if row.get("tx_ticks"):
            recent[name].ticks[sender] = int(row["tx_ticks"])
    return packets


def timed_by_counter(packets, listener):
    """The packets that the listener heard, with times from its stamps."""
    heard = [packet for packet in packets if listener in packet.ticks]
    steps_s = np.diff([packet.ticks[listener] for packet in heard]) % COUNTER_TICKS / TICKS_PER_S
    steps_s[steps_s > LONGEST_STEP_S] = np.median(steps_s)
    for packet, time_s in zip(heard, np.cumsum([0, *steps_s])):
        packet.time_s = time_s
    return heard
