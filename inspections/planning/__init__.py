"""Questions about the future, answered from stored results. Nothing here writes."""
