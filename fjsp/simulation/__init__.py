"""A plan, random failures and a policy in, and what happened out."""
