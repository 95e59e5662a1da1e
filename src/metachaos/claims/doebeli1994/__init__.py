"""Doebeli 1994, "Intermittent chaos in population dynamics"."""

TOPICS = ("model", "first_route", "scaling", "fecundities", "second_route", "regions")
