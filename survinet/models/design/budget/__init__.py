"""Designs within a budget: the check, and the instance that formulations see."""
