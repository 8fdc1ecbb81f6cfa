"""Answers that allow for the choice of model, and comparisons of groups."""
