"""Parts, flat patterns, assemblies and the files that hold them.

A `Profile` enters, and an `Assembly` leaves. Importing the package itself does not load CadQuery.
"""
