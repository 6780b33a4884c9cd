"""Writes tables: CSV, XLSX and NetCDF."""
