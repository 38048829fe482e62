"""The dates that a profile's ``holidays`` stand for."""

from datetime import date

from hubfront.errors import InputError, suggest


def days_off(entries: list[str], years: list[int]) -> list[date]:
    """The holidays in ``years`` of each country or region code, and the listed dates, sorted."""
    listed = [date.fromisoformat(entry) for entry in entries if entry[0].isdigit()]
    if listed and not any(day.year in years for day in listed):
        raise InputError(
            f"none of the dates under holidays is in {' or '.join(map(str, years))}, which the "
            "study covers. Change them, or set time.year."
        )
    codes = [entry for entry in entries if not entry[0].isdigit()]
    return sorted({*listed, *(day for code in codes for day in _public_holidays(code, years))})


def _public_holidays(code: str, years: list[int]) -> list[date]:
    import holidays

    country, _, region = code.upper().partition("-")
    try:
        regions = {name.upper(): name for name in holidays.country_holidays(country).subdivisions}
    except NotImplementedError:
        raise InputError(
            f'holidays has "{code}", which is no known country. Give its two letters of '
            "ISO 3166, such as DE, GB or US, or list the dates."
        ) from None
    if region and region not in regions:
        remedy = suggest(code, [country, *(f"{country}-{name}" for name in regions.values())])
        raise InputError(f'holidays has "{code}", which is no known region. {remedy}')
    days = list(holidays.country_holidays(country, regions.get(region), years))
    if not days:
        raise InputError(f"the holidays of {code} in {years[0]} are not known. List the dates.")
    return days
