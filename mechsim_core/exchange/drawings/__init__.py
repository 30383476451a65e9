"""Reads and writes DXF."""
