"""The receiver's peer: GNU Radio running the matched filter, and nothing else."""
import math
import time

from gnuradio import blocks, gr
from gnuradio.filter import fft_filter_fff

TAPS = 31
SAMPLES_PER_TAU = 10


def pulse(t_over_tau):
    """The second derivative of a Gaussian: p(t) = (1 − 4π (t/τ)²) exp(−2π (t/τ)²)."""
    exponent = 2 * math.pi * t_over_tau**2
    return (1 - 2 * exponent) * math.exp(-exponent)


def time_file(path):
    """Seconds from the first sample to the last. The FFT filter is used, as it is GNU Radio's faster one at this length."""
    source = blocks.file_source(gr.sizeof_float, path)
    matched = fft_filter_fff(1, [pulse((tap - TAPS // 2) / SAMPLES_PER_TAU) for tap in range(TAPS)])
    flowgraph = gr.top_block()
    flowgraph.connect(source, matched, blocks.null_sink(gr.sizeof_float))
    began_s = time.perf_counter()
    flowgraph.run()
    return time.perf_counter() - began_s
