"""The study's settings: their schema, and the files that hold them."""
