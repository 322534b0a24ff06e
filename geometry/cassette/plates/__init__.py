"""The end plates or ribs: their outline, the places of their holes, and the finished parts.

A `CassetteLayout` enters. The two plates leave in their places, with the rods, stops and screws that join them.
"""
