from hubfront.workflow.building import cluster_time
from hubfront.workflow.job import running

with running(snakemake) as job:
    cluster_time(job, snakemake.params.used)
