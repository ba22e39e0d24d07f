"""From a model to its answer."""
