"""What is measured of each run. Each statistic is one file, and `summary.py` lists them."""
