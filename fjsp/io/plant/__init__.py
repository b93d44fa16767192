"""The tables of a real plant: jobs, changeovers, shifts, closed times, groups of machines, and settings."""
