"""Doebeli 1993, "The evolutionary advantage of controlled chaos"."""

TOPICS = ("control", "self_control", "invasion", "intermittency")
