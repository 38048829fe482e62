"""Time series: files, downloads, weather and standard profiles, on one calendar."""
