from hubfront.workflow.reporting import collect_front
from hubfront.workflow.job import running

with running(snakemake) as job:
    collect_front(job)
