"""The parts of the grill, one module for each group.

The grill's layout and its fasteners enter, and parts leave.
"""
