"""Trajectories: exact in discrete time, and enclosed to any precision otherwise."""
