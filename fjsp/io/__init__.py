"""The readers and writers of shops, powers, events and schedules."""
