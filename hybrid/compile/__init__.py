"""From the standard form to the kernel's tapes and filters."""
