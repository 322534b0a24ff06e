"""What stays the same from one release of a design to the next, and what does not.

Assemblies enter. The numbers of their drawings leave, and the differences between two of them.
"""
