"""The design file and its keys.

Tables enter as they were typed. A validated `Design` leaves, which can be written as text again.
"""
