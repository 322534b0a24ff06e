"""Makes sense of a text file that holds a table of points.

Lines of text enter. Rows of cells leave, with the columns that hold the coordinates and their units.
"""
