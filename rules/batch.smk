# Many variants in one job. Each goes through the rules below, with their own inputs and slices,
# and keeps a checkpoint after each of them.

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
        mem_mb=batching.most(plan.memory("solve")),
        runtime=batching.runtime,
        gurobi=batching.licences,
    params:
        orders=lambda wildcards: batching.summary(wildcards).digest,
    run:
        batching.run(locals())
