"""Scoring: mention alignment, metrics and reports."""
