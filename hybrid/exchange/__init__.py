"""The split between the back-ends, and the exchange of domains."""
