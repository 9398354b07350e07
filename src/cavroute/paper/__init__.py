"""Tai and Yeung's paper: its grids, examples, claims and report."""
