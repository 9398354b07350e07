"""Whole vehicles that may end at any destination: the paper's model."""
