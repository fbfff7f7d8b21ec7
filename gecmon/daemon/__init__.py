"""Schedules the feeds, publishes snapshots, and answers to signals and systemd."""
