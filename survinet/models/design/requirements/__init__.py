"""Connectivity requirements: how they are stated, lowered and tested."""
