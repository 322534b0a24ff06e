"""The report.

A design, its profile and its assembly enter. The content of report.json and the page report.html leave.
"""
