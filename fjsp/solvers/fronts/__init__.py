"""Fronts: the plans that no other beats in both of two figures. Each is searched for under a bound on the first."""
