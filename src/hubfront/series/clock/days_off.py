"""The dates that a profile's ``holidays`` stand for."""

from datetime import date

from hubfront.errors import InputError, suggest


def days_off(entries: list[str], years: list[int]) -> list[date]:
    """Each entry is a date, or the code of a country or of one of its regions."""
    listed = [date.fromisoformat(entry) for entry in entries if entry[0].isdigit()]
    if listed and not any(day.year in years for day in listed):
        raise InputError(
            f"none of the dates under holidays is in {' or '.join(map(str, years))}, which the "
            "study covers. Change them, or set time.year."
        )
    codes = [entry for entry in entries if not entry[0].isdigit()]
    return sorted({*listed, *(day for code in codes for day in _public(code, years))})


def _public(code: str, years: list[int]) -> list[date]:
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
        mend = suggest(code, [country, *(f"{country}-{name}" for name in regions.values())])
        raise InputError(f'holidays has "{code}", which is no known region. {mend}')
    days = list(holidays.country_holidays(country, regions.get(region), years))
    if not days:
        raise InputError(f"the holidays of {code} in {years[0]} are not known. List the dates.")
    return days
