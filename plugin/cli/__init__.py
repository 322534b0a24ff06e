"""The command line.

Arguments enter. Summaries, files and an exit status leave.
"""
