"""The words in which every part is described: `Part`, `Assembly`, frames, prisms, materials and limits.

The folders that build parts fill these in. The exports and the drawings read them.
"""
