from hubfront.workflow.job import running
from hubfront.workflow.reporting import export_networks

with running(snakemake) as job:
    export_networks(job)
