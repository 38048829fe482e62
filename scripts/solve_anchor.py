from hubfront.workflow.solving import solve_anchor
from hubfront.workflow.job import running

with running(snakemake) as job:
    solve_anchor(job, int(snakemake.wildcards.index))
