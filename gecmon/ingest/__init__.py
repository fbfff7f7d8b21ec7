"""From parsed samples to rows of the store: ranks, units, hourly means and retention."""
