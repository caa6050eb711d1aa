"""Benchmarks of `helix sequences`. This file lets mypy tell scaling.py from its namesake in ../peers."""
