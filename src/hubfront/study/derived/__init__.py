"""Studies and quantities that are derived from a validated study."""
