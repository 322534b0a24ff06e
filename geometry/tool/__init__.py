"""The tool on which a mirror sheet is formed.

A sheet and the workshop's stock enter. A stack of cut plates leaves, with its blank and the steps of the work.
"""
