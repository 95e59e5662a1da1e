"""What is measured of each run. One file for each statistic."""
