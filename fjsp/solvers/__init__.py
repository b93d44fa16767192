"""The front door: make a problem, solve it, reschedule, and find a solver by name. Each family has a folder."""
