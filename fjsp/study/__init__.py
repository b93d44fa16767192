"""The experiments behind the notebooks: designs, statistics, verdicts and generated shops. Returns DataFrames."""
