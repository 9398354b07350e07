"""From records to averages."""
