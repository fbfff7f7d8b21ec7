"""The store at a time, as series and as one immutable snapshot. Live, replay and export all read through it."""
