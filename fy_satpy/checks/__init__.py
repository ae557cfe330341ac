"""`fy-satpy check`: files tested against their expected layout, themselves and physics."""
