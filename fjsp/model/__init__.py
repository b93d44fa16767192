"""Shops, events, schedules, problems, objectives and the schedule check. No files and no plotting."""
