"""Read and validate scenario files. Nothing here imports numba or NumPy, so Snakemake starts quickly."""
