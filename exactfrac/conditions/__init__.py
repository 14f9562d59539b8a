"""Semialgebraic conditions on parameters: stating, deciding and shortening them."""
