from hubfront.workflow.job import running
from hubfront.workflow.probing import solve_references

with running(snakemake) as job:
    solve_references(job)
