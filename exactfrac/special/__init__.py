"""Special functions and sequences of fractional calculus."""
