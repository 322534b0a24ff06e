"""The build and its folder.

A `Design` enters. All its files leave together, or the folder stays as it was.
"""
