"""Reads the files that users bring: design files, outlines, their own mirrors and measurements.

A path enters. Plain values and points leave, with remarks on whatever was left out or mended. What cannot be read with
certainty is refused, with its place and its cause.
"""
