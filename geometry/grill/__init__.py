"""The grill: the box around a cassette.

A `Profile` and the designer's tables enter. The checked `Assembly` of the whole appliance leaves.
"""
