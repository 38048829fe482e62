"""The staircase back end as a method, for linear problems with many steps."""
