"""What users hold: networks, costs, demand and solutions. Nothing here knows a solver."""
