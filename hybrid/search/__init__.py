"""The trees."""
