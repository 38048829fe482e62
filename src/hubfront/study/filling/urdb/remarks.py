"""The fields of a record that hold no charge, and those that are not known at all."""

import math
import re

from hubfront.study.filling.urdb.reading import TariffReading
from hubfront.study.filling.urdb.record import as_number, excerpt, is_empty, leaves

# Fields that say whose tariff it is and whom it is for. None affects the bill of one meter.
_DESCRIPTIVE = {
    *("label", "uri", "name", "utility", "utilityname", "eiaid", "country", "sector", "source"),
    *("sourceparent", "sourcereference", "description", "approved", "isdefault", "startdate"),
    *("effectivedate", "enddate", "revisions", "supersedes", "supercedes", "latestupdate"),
    *("phasewiring", "voltagecategory", "voltageminimum", "voltagemaximum", "voltagemin"),
    *("voltagemax", "servicemin", "servicemax", "basicinformationcomments", "basiccomments"),
    *("energycomments", "demandcomments", "demandunits", "fixedchargeeaaddl"),
    *("peakkwcapacitymin", "peakkwcapacitymax", "peakkwcapacityhistory", "peakkwhusagemin"),
    *("peakkwhusagemax", "peakkwhusagehistory", "demandmin", "demandmax", "demandhist"),
    *("energymin", "energymax", "energyhist", "mindemand", "maxdemand", "minenergy"),
    *("maxenergy", "energytoulabels", "demandtoulabels", "demandlabels"),
}
# Names of fields whose text could change what the numbers of other fields mean.
_QUALIFIER = re.compile(r"(unit|rule|currency|charge|rate|structure|schedule)s?$")


def check_remarks(reading: TariffReading, currency: str, has_energy_rates: bool) -> None:
    """Warn of what the record says about the bill in words alone."""
    record = reading.record
    if record.get("country") == "USA" and not re.fullmatch(r"(USD|(US ?)?\$)[\d_ ]*", currency):
        reading.warn(f"is in USD, but its prices are taken as {currency}. Set units.currency.")
    service = str(record.get("servicetype")).strip().lower()
    if not reading.gives("buy", "price"):
        if not has_energy_rates:
            reading.warn("has no energy rate, so energy is free. If it is not, set buy.price.")
        elif service in ("delivery", "energy"):
            other = "energy" if service == "delivery" else "delivery"
            reading.warn(
                f"is for {service} only, so the bill lacks the charges for {other}. Set buy.price "
                f"to the sum of both, or add {record.spelling('servicetype')} to tariff.ignore."
            )
    for name in ("energyattrs", "demandattrs", "fixedattrs"):
        if not is_empty(text := record.get(name)):
            reading.warn(
                f"has {record.place(name)}, which is free text and is not billed: {excerpt(text)}. "
                "Put any charge in it under buy or bill, and add the field to tariff.ignore."
            )


def check_unread(reading: TariffReading) -> None:
    """Refuse an unknown field that the bill could depend on, and warn of one that is mere text."""
    for fields, name in list(reading.record.unread()):
        if name in _DESCRIPTIVE and fields is reading.record:
            continue
        value, spelling = fields.get(name), fields.spelling(name)
        is_text = all(isinstance(x, str) and math.isnan(as_number(x)) for x in leaves(value))
        if not is_text or _QUALIFIER.search(name):
            fields.refuse(
                name,
                f"is {excerpt(value)}, but is no known field, and the bill could depend on it. "
                "Correct its name; or put what it charges under the market's buy, sell or bill, "
                f"and set tariff.ignore: [{spelling}]",
            )
        reading.warn(
            f"has {spelling}, which is no known field and is not read. If the bill does not "
            "depend on it, add it to tariff.ignore."
        )
