"""How jobs are run: starting Snakemake and the workers, crashes, faults and progress."""
