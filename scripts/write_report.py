from hubfront.workflow.job import running
from hubfront.workflow.reporting import write_report

with running(snakemake) as job:
    write_report(job, snakemake.params.studies)
