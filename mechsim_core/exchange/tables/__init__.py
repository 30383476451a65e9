"""Reads tables from spreadsheets."""
