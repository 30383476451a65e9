"""Loads for sizing: bearings, drivers and links."""
