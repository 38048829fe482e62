from hubfront.workflow.dispatch import dispatch

dispatch(snakemake, "comparing")
