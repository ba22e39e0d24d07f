"""What every other part may use: errors, the clock, plug-ins, the lock, saving files, and wording."""
