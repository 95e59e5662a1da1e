"""The ensembles that the claims rest on."""
