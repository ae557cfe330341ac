"""The steps that every command shares: request, selection, loading, running and the report."""
