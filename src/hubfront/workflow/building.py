"""The jobs that need PyPSA: making the model, and putting solutions back into its network."""

from hubfront.files import restore, save
from hubfront.model.build import build
from hubfront.model.imported import import_network, own_model
from hubfront.model.network import assign, assign_by_model, open_network, save_network
from hubfront.series.prepare import check_ranges
from hubfront.workflow.job import Job


def build_network(job: Job) -> None:
    study, reduced, day = job.study, None, 0
    if study.network:
        built = import_network(study, study.network)
    else:
        check_ranges(study, restore(job.input("series")))
        reported, own = restore(job.input("time"))
        built = build(study, reported)
        if reported.is_full and not own.is_full:
            reduced, day = build(study, own).problem, max(round(24 / own.step_hours), 1)
    save_network(built.network, job.output("network"))
    save((built.problem, reduced, day), job.output("problem"))
    save(built.readout, job.output("readout"))
    rows, columns = built.problem.matrix.shape
    job.say(f"model of {columns:,} variables and {rows:,} constraints")


def export_networks(job: Job) -> None:
    network, readout = open_network(job.input("network")), restore(job.input("readout"))
    if readout.time is None:
        own_model(network)
    for point, x in enumerate(restore(job.input("points"))):
        (assign if readout.time else assign_by_model)(network, readout, x)
        save_network(network, job.output("networks") / f"{point}.nc")
