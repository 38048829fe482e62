from hubfront.workflow.job import running
from hubfront.workflow.probing import solve_alternatives

with running(snakemake) as job:
    solve_alternatives(job)
