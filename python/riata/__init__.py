"""Sparse regression with a proof of accuracy on every answer."""
