"""From estimates to conclusions: intervals, tests and comparisons."""
