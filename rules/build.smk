# From the study to compiled problems.


rule retrieve_data:
    output:
        touch(RESOURCES + "downloads/{checksum}"),
    log:
        LOGS + "retrieve_data/{checksum}.log",
    localrule: True  # compute nodes are often offline
    params:
        url=lambda wildcards: plan.downloads[wildcards.checksum],
    script:
        "../scripts/retrieve_data.py"


rule prepare_series:
    input:
        plan.data_files,
    output:
        series=RESOURCES + "{scenario}/series.pickle",
    log:
        LOGS + "{scenario}/prepare_series.log",
    params:
        study=plan.part(*("units", "weather", "series"), time={"year", "timezone", "step_hours"}, pathway={"start", "stages", "years_per_stage", "paths"}),
        code=plan.code("series"),
    script:
        "../scripts/prepare_series.py"


rule cluster_time:
    input:
        series=rules.prepare_series.output.series,
    output:
        time=RESOURCES + "{scenario}/time.pickle",
    log:
        LOGS + "{scenario}/cluster_time.log",
    params:
        study=plan.part("time", "samples", solve={"certify"}),
        used=plan.used_series,
        code=plan.code("time"),
    script:
        "../scripts/cluster_time.py"


TIME = plan.when("network", rules.cluster_time.output.time, absent=True)
MODEL = (
    *("name", "units", "economics", "network", "technologies", "limits", "indicators"),
    *("samples", "extensions", "pathway", "caps", "objectives"),
)


rule build_network:
    input:
        plan.model_files,
        series=plan.when("network", rules.prepare_series.output.series, absent=True),
        time=TIME,
    output:
        network=RESOURCES + "{scenario}/network.pickle",
        problem=RESOURCES + "{scenario}/problem.pickle",
        readout=RESOURCES + "{scenario}/readout.pickle",
    log:
        LOGS + "{scenario}/build_network.log",
    threads: plan.build_threads
    params:
        study=plan.part(*MODEL, "weather", "series"),
        code=plan.code("model", "solve"),
    script:
        "../scripts/build_network.py"
