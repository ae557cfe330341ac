"""Many observations as one value: the calendar of periods, and statistics over time."""
