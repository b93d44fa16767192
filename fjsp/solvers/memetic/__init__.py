"""`memetic`: a small population over a tabu search and an annealer on the disjunctive graph."""
