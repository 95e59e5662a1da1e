"""What is measured of each run. Each statistic is one file, and `catalogue.py` finds them."""
