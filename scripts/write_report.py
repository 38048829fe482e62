from hubfront.workflow.reporting import write_report
from hubfront.workflow.job import running

with running(snakemake) as job:
    write_report(job, snakemake.params.studies)
