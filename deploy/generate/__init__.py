"""Writes the dashboards, rules and scrape configs from gecmon's own thresholds: make generate."""
