from hubfront.workflow.job import running
from hubfront.workflow.solving import solve_anchor

with running(snakemake) as job:
    solve_anchor(job, int(snakemake.wildcards.index))
