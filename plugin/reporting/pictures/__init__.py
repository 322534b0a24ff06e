"""The pictures of the report.

Profiles, flux maps, charts and assemblies enter. SVG text and PNG bytes leave, and the same input gives the same bytes.
"""
