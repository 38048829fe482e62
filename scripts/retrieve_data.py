from hubfront.workflow.building import retrieve_data
from hubfront.workflow.job import running

with running(snakemake):
    retrieve_data(snakemake.params.url, snakemake.wildcards.checksum)
