"""One search on several threads, or on a cluster."""
