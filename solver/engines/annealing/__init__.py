"""The annealers: `inn` and `ann` in `binary` and `potts`, `sa` in `replicas`, and `cavity`."""
