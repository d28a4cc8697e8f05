"""Helpers for the tests. Nothing here calls the code under test to get an expected value."""
