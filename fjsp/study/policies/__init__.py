"""Which way of rescheduling pays, when machines fail at random."""
