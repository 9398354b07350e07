"""Files in and out, with a module for each format and their shared parsing in `parsing`."""
