"""Finds a table in a CSV or XLSX file, and reads its cells as people write them."""
