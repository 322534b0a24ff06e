"""The cassette: mirrors, end plates, lamps and their mounts. It knows no grill.

A `Profile` enters. The parts leave in their places, with the cassette's size and its mounting points.
"""
