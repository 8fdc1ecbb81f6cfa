"""Lifetimes from CSV, TSV, plain text and xlsx files."""

from .read import read_lifetimes, read_with_description

__all__ = ["read_lifetimes", "read_with_description"]
