"""Results as charts and maps. Plotly's are plain dicts, which build many times faster than its objects."""
