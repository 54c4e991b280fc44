"""Speed targets, each measured beside its yardstick in one run: `python -m benchmarks`."""
