from hubfront.workflow.job import running
from hubfront.workflow.reporting import plot_front

with running(snakemake) as job:
    plot_front(job, snakemake.params.technologies)
