"""Values at points, and statistics over shapes."""
