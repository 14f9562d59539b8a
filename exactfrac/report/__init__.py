"""Results as documents, terminal text, JSON and plots."""
