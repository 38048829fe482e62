from hubfront.workflow.reporting import export_networks
from hubfront.workflow.job import running

with running(snakemake) as job:
    export_networks(job)
