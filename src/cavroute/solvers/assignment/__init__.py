"""Traffic assignment: the user equilibrium and the system optimum of a trip matrix."""
