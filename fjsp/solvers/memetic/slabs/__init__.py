"""Large shops: search a few slabs of time at once, each as a small shop of its own."""
