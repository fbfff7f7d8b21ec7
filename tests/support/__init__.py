"""Servers and made-up files for the tests and benchmarks."""
