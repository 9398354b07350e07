"""What every other package builds on: errors, whole files and compiled kernels."""
