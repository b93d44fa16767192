"""The memetic search in a real plant: an annealer whose moves are timed exactly, and only as far as they reach."""
