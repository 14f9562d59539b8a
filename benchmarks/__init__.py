"""Timings of exactfrac beside its peers. Run ``python -m benchmarks --help``."""
