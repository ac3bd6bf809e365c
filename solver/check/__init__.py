"""Checks of what the engines claim, by code that shares nothing with them."""
