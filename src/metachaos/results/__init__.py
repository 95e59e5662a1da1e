"""The Parquet tables: their rows, their metadata, and writing them safely."""
