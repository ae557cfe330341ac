"""What each command does with its observations: maps, series, tables, figures and summaries."""
