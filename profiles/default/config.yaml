# Snakemake applies this profile by itself, since it is beside the Snakefile.
force-use-threads: true  # a rule's `run` only hands its job to a worker, so it needs no process
scheduler: greedy  # which needs no solver of its own
