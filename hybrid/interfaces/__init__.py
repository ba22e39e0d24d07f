"""Options, results, events, domains, and the protocol of each kind of plug-in."""
