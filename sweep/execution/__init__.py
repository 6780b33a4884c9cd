"""Computes a study's chunks on threads, processes or a cluster, lazily or into a store."""
