"""Bent sheet parts and what joins them.

Panels, flanges and fasteners enter. A `Part` leaves, with its solid and its flat pattern.
"""
