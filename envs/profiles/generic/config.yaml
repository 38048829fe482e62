# hubfront run study.yaml -j 50 -- --profile generic
# Needs the extra `cluster`. This command is for PBS: copy this folder, and put in your scheduler's.
executor: cluster-generic
cluster-generic-submit-cmd: >-
  qsub -V -l select=1:ncpus={threads}:mem={resources.mem_mb}mb -l walltime={resources.runtime}:00
retries: 2  # each with twice the memory and time
latency-wait: 60
resources:
  gurobi: 2  # your licences: so many solves with Gurobi run at once
