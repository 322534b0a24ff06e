"""The files that users bring: text, TOML, point lists and DXF.

A path enters. Plain values and points leave, or a refusal that names the place and the cause.
"""
