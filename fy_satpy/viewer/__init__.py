"""`fy-satpy view`: a live map of a folder. No other command imports this."""
