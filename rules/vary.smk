# Variants that give one design each, for sensitivity and stress. They run in batches.

VARIANT = MODEL | keys("time", "solve")
STRESS_MODEL = plan.path(A.STRUCTURES, "stress.model")


rule solve_variant:
    input:
        plan.downloads,
        plan.path(A.CHOSEN, "base").format(section="sensitivity"),
    output:
        plan.path(A.OUTCOME),
    log:
        plan.log("solve_variant"),
    threads: plan.threads
    params:
        study=plan.slice(VARIANT, solving=True),
        used=plan.of_study(lambda study: study.used_series),
        files=plan.of_study(lambda study: plan.data_files(study) + plan.model_files(study)),
        hints=plan.hints(A.UNSCALED, A.STRUCTURES, A.ANCHOR_START, A.POINTS_START),
        code=code("series", "time", "model", "solve", "front", "assess"),
    run:
        plan.run(locals())


rule build_stress_model:
    input:
        plan.inputs(A.SERIES, A.TIME),
    output:
        STRESS_MODEL,
    log:
        plan.log("build_stress_model", "base"),
    resources:
        mem_mb=plan.memory("build"),
        runtime=plan.runtime("build"),
    params:
        study=plan.slice(MODEL, solving=True),
        code=code("time", "model", "solve"),
    run:
        plan.run(locals())


rule stress_design:
    input:
        plan.downloads,
        plan.path(A.CHOSEN, "base").format(section="stress"),
    output:
        plan.path(A.STRESSED),
    log:
        plan.log("stress_design"),
    threads: plan.threads
    params:
        study=plan.slice(VARIANT, solving=True),
        used=plan.of_study(lambda study: study.used_series),
        files=plan.of_study(lambda study: plan.data_files(study) + plan.model_files(study)),
        hints=lambda wildcards: [*plan.hints(A.UNSCALED)(wildcards), STRESS_MODEL],
        code=code("series", "time", "model", "solve", "front", "assess"),
    run:
        plan.run(locals())
