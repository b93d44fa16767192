"""Rules that need no search."""
