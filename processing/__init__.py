"""The QGIS Processing provider. It computes nothing: it runs the executable."""
