from hubfront.workflow.building import build_network
from hubfront.workflow.job import running

with running(snakemake) as job:
    build_network(job)
