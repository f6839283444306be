"""Speed, memory and accuracy, measured: run each with `python -m benchmarks.NAME`."""
