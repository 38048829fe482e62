from hubfront.workflow.job import running
from hubfront.workflow.reporting import collect_front

with running(snakemake) as job:
    collect_front(job)
