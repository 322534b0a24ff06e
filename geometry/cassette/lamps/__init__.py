"""The lamps, their seats and holders, the mounts that carry those, and the covers over the contacts.

A `CassetteLayout` enters. Placed parts and their screws leave.
"""
