from hubfront.workflow.building import prepare_series
from hubfront.workflow.job import running

with running(snakemake) as job:
    prepare_series(job)
