"""Where cells run: local processes, or a Dask cluster."""
