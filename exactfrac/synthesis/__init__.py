"""Gains that give a closed loop a wanted form or property."""
