from hubfront.workflow.reporting import plot_front
from hubfront.workflow.job import running

with running(snakemake) as job:
    plot_front(job, snakemake.params.technologies)
