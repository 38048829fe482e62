"""Proving bounds where there are integers.

No branch is ever on the decision of one time step: a year has too many for that to raise the bound.
So those decisions are relaxed, `tree` branches on the design, and `flow_covers` restore part of
what the relaxation lost.
"""
