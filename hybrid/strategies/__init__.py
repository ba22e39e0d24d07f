"""The four strategies, and who gets the next turn."""
