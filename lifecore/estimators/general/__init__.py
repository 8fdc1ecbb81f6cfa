"""The search for a law with no coordinates of its own, and why it may have no estimate."""
