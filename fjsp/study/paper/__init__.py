"""The paper's own experiments: what notebooks 00 to 04 need."""
