"""Bounds that need no exact model."""
