"""The choice of one mirror for a design.

The designer's tables enter. An analytic `Profile` leaves, or a refusal with a value that works.
"""
