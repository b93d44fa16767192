"""Figures, fonts, and the frame that all pages share. Nothing here computes a result."""
