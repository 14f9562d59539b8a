"""Verdicts, their working and their certificates, and how each prints itself."""
