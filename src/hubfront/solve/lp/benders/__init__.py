"""Benders decomposition by blocks of time, with a trust region and a restricted master.

The *shared* columns are the design and the *links* between blocks, such as storage levels.
*Accounts* are the objectives and the *budgets*, which are rows that sum over many blocks. With the
shared columns fixed and a price on each account, every block is an LP of its own.
"""
