"""Figures. Each function draws from schedules or tables, and computes no result."""
