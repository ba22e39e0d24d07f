"""Ways of finding points, one a file."""
