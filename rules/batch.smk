# Many variants in one job. Each variant goes through the rules below, with those rules' inputs
# and slices of the study, and keeps a checkpoint after each rule.

batching = Batching(
    plan,
    {
        "scenarios": [
            *(rules.prepare_series, rules.find_warnings, rules.cluster_time, rules.build_network),
            *(rules.solve_anchor, rules.solve_points, rules.solve_references, rules.collect_front),
            *(rules.solve_alternatives, rules.export_operation, rules.export_networks),
        ],
        "sensitivity": [rules.solve_variant],
        "stress": [rules.stress_design],
    },
)


rule run_batch:
    input:
        lambda wildcards: batching.summary(wildcards).inputs,
    output:
        touch(plan.layout.batch_marker("{batch,[^/]+}")),
    log:
        plan.log("{batch}", "batch.jobs"),
    threads: batching.threads
    resources:
        mem_mb=batching.largest(plan.memory("solve")),
        runtime=batching.runtime,
        gurobi=batching.licences,
    params:
        orders=lambda wildcards: batching.summary(wildcards).digest,
    run:
        batching.run(locals())
