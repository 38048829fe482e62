from hubfront.workflow.solving import solve_points
from hubfront.workflow.job import running

with running(snakemake) as job:
    solve_points(job, int(snakemake.wildcards.index))
