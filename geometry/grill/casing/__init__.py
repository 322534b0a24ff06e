"""The casing: an outer skin around the grill, with an air gap through which a fan blows.

The grill's layout enters. The casing's places, its fasteners and its parts leave. The grill inside stays as it is, but
its door, its controls and its feet move out onto the casing.
"""
