"""From the arguments of a command to passes, and from passes to maps."""
