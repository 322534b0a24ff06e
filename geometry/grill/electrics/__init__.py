"""What the circuit adds to the grill: its switches, its supply and the way of its leads.

The grill's layout and its circuit enter. The places of these things, their rivets and their parts leave.
"""
