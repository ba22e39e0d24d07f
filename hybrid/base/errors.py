"""The error for anything that a user can mend."""


class InputError(ValueError):
    """A model, file or option that cannot be used. The message names the place and the cause."""
