"""Fitting and scoring the models on a store's history."""
