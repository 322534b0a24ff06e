"""The sheets of parts, mirrors and assemblies.

A part or an assembly enters. Pages leave, with their views, tables and notes laid out.
"""
