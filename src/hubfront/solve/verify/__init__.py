"""What counts as feasible, as a bound, and as optimal. Methods propose; only this accepts."""
