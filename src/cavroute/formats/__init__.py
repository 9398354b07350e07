"""Files in and out. `networks` lists the formats of network; `results` writes the answers."""
