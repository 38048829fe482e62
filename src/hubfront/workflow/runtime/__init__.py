"""How jobs are run: starting Snakemake and the workers, crashes, failures and progress."""
