"""Where and when a pixel was seen, and from which direction. Nothing here knows a file."""
