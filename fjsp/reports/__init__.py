"""Run notebooks, check their parameters, and render HTML."""
