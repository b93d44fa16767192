"""Many runs: in parallel with joblib or Dask, and saved as they finish."""
