from hubfront.workflow.job import running
from hubfront.workflow.solving import solve_points

with running(snakemake) as job:
    solve_points(job, int(snakemake.wildcards.index))
