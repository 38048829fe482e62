# From solved points to tables, operation and networks.

TABLES = "sizes.csv", "costs.csv", "impacts.csv", "totals.csv", "choices.csv", "notes.txt"


rule collect_front:
    input:
        plan.inputs(A.READOUT, A.TIME, A.ANCHOR, A.POINTS, A.REFERENCES, A.WARNINGS),
    output:
        plan.path(A.FRONT),
        plan.marker("tables"),
        report(
            RESULTS + "{scenario}/front.csv", category="Tables", labels={"scenario": "{scenario}"}
        ),
        [RESULTS + "{scenario}/" + name for name in TABLES],
    log:
        plan.log("collect_front"),
    priority: 6
    resources:
        mem_mb=plan.memory("build"),
        runtime=plan.runtime("build"),
    params:
        study=plan.slice(
            MODEL
            | keys("choose", "lca", "references", front={"caps"}, solve={"gap", "absolute_gap"})
        ),
        code=code("assess", "front", "series"),
    run:
        plan.run(locals())


rule export_operation:
    input:
        plan.inputs(A.READOUT, A.FRONT),
    output:
        plan.path(A.OPERATION),
        plan.marker("dispatch"),
    log:
        plan.log("export_operation"),
    priority: 1
    resources:
        mem_mb=plan.memory("build"),
        runtime=plan.runtime("build"),
    params:
        study=plan.slice(MODEL | keys(outputs={"dispatch"})),
        code=code("assess"),
    run:
        plan.run(locals())


rule export_networks:
    input:
        plan.inputs(A.NETWORKS, A.READOUT, A.TIME, A.FRONT),
    output:
        # A marker, not the folder: Snakemake would delete the user's files in it too.
        plan.marker("networks"),
    log:
        plan.log("export_networks"),
    priority: 2  # the longest of the last jobs
    resources:
        mem_mb=plan.memory("build"),
        runtime=plan.runtime("build"),
    params:
        study=plan.slice(MODEL | keys(outputs={"networks"}), solving=True),
        code=code("model"),
    run:
        plan.run(locals())
