"""The public functions.

A `Design` enters. Profiles, results and CadQuery objects leave, which the caller may keep and change.
"""
