"""Repeated runs, designs of experiments, statistics and verdicts. Returns DataFrames."""
