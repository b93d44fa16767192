"""A live plan: today's tables, the old plan, the events and the floor's reports in, and a backlog out.

The tables say what is true now. The old plan says what the floor was told, and fills in what nobody has reported.
"""
