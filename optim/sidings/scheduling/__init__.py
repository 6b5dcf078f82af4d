"""Scheduling a day of traffic for the least waiting."""
