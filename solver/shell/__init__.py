"""How a mirror sheet moves between the end plates that hold it.

A sheet and a strain of its own enter, from heat or from forming. Its movement and its stress leave.
"""
