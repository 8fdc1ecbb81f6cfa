"""Estimators: maximum likelihood for every model, and those special to one paper."""
