"""How a flat sheet becomes a mirror.

A sheet and the strength of its metal enter. The shape of its tool leaves, and what a wrong strength does to the part.
"""
