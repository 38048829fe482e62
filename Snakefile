# From one study file to its Pareto fronts, figures and report:
#   snakemake -j 2 [--configfile config/island.yaml]
# The rule `x` in rules/y.smk runs the function hubfront.workflow.jobs.y.x. Lists that hold the
# user's text are wrapped in functions, or Snakemake would look for wildcards in the text.

from snakemake.utils import min_version

from hubfront.workflow import artefacts as A
from hubfront.workflow import needs
from hubfront.workflow.batching import Batching
from hubfront.workflow.plan import Plan
from hubfront.workflow.runtime.host import ready_process
from hubfront.workflow.slices import MODEL, SERIES, keys
from hubfront.workflow.sources import code

min_version("9.27")
ready_process()

# No `configfile:` directive: Snakemake would merge the default study into the user's.
plan = Plan.for_snakemake(workflow, config)
RESULTS = plan.layout.results


wildcard_constraints:
    scenario="[^/]+",
    index="[0-9]+",
    section="sensitivity|stress",


rule all:
    input:
        [
            RESULTS + name
            for name in ("report.html", "results.xlsx", "manifest.json")
            if plan.has_base
        ],
        plan.markers,


include: "rules/prepare.smk"
include: "rules/build.smk"
include: "rules/solve.smk"
include: "rules/probe.smk"
include: "rules/collect.smk"
include: "rules/vary.smk"
include: "rules/compare.smk"
include: "rules/batch.smk"
include: "rules/draw.smk"
include: "rules/report.smk"


onstart:
    plan.start()


onsuccess:
    plan.host.end(plan.file, plan.layout, is_finished=True)


onerror:
    plan.host.end(plan.file, plan.layout, is_finished=False)
