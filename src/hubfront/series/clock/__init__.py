"""Time stamps, time zones and calendars."""
