"""What all solvers share in a real plant: open time, set-ups, building a schedule, its price, and keeping pins."""
