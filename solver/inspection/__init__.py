"""Inspects a mirror that has been made.

Measured points enter. They are fitted to the drawn face and held to its profile zone and its waviness limit. A verdict
leaves, with the flux that this mirror will give.
"""
