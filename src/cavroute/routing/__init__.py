"""What is done to a network: optimise, divert, trace routes, rank closures."""
