"""Where shops come from: a seeded generator, and the public instances."""
