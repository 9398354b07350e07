"""What is simulated, and how one realization of it is computed."""
