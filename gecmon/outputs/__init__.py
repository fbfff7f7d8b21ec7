"""Snapshots and tables as metrics, hook messages, pages and plots."""
