"""The fixed sizes of the grill, in mm: those that are published, and those of the parts that are bought."""

from cq_reflector.geometry.sheet_metal import hardware

PUBLISHED_LENGTH, PUBLISHED_DEPTH, PUBLISHED_HEIGHT = 475.0, 240.0, 195.0
PUBLISHED_GRATE = (375.0, 210.0)
PUBLISHED_TRAY = (340.0, 180.0)

FASTENER = hardware.FASTENER
"""The diameter of every rivet and screw of the housing. Their heads are wide enough to cover the slots."""
RIVET_HEAD = hardware.RIVET_HEAD
SCREW_HEAD = hardware.THREADS[FASTENER].head
PITCH = 170.0
"""The farthest that two fasteners of a seam are apart."""
CLOSEST_PITCH = 10.0
"""The nearest that two rivets are to each other. It leaves a gap between their heads."""
END_DISTANCE = 8.0
"""How far the last fastener of a seam is from the end of its flange."""

FOOT_HEIGHTS = (18.0, 15.0, 12.0, 10.0, 8.0)
"""The grill gets the tallest of these feet that keeps it within its overall height."""
FOOT_DIAMETER, FOOT_WEB = 18.0, 3.0
"""The web is the rubber that a foot's screw clamps."""

GRATE_BAR = 1.2
"""The thickness of the strip from which the grate's frame is bent."""
STOP_PIN, STOP_DEPTH = 3.0, 1.2
"""The diameter of the two pins that drop into the guides and stop the grate, and how far they reach under its frame."""
BEYOND_GRATE = 1.5
"""How far a guide runs on past the grate's frame, to leave metal around the slot for a pin."""

GLASS = 3.0
DOOR_LAP = 5.0
"""How far the pane reaches above and below the doorway."""
TRIM, TRIM_LIP = 1.0, 4.0
"""The thickness of the trim on the doorway's edges, on which the pane closes, and how far it reaches over the wall."""
DOOR_LEAF, KNUCKLE = 1.5, 2.5
"""The thickness of the leaves of a door hinge, and the radius of its knuckle."""
HINGE_OFFSET = TRIM + GLASS + DOOR_LEAF
"""How far the axis of the door's hinges stands off the wall."""
HINGE_DROP = 7.5
"""How far that axis is below the doorway. The heads of the screws in the open door then stay under the tray."""
DOOR_LEAF_REACH, LEAF_REACH = 14.0, 10.0
"""The distance from a hinge's axis to its holes: on the door, whose glass needs a wide rim, and on the bottom pan."""
LEAF_HOLE_SPACING = 20.0
HINGE_FOOT = 26.0
"""How far below the doorway the door's hinges end."""
ROOF_OPENING = 13.0
"""The diameter of the holes in the roof through which the cassette's screws and their washers are put in."""
SETTING_TRAVEL = 1.7
"""How far the cassette can be moved either way across the lamp, to set it to the grate."""
LATCH_WIDTH = 40.0
"""The width of the tab by which the bottom pan is screwed to the front."""

PANEL_HEIGHT = 120.0
PANEL_DROP = 80.0
"""How far the middle of the control panel is below the roof."""
CONTROL_CASE = (36.0, 28.0)
"""The side of the square case of the regulator and of the timer, and its depth behind the panel."""
SHIELD_GAP = 10.0
"""The air gap between the partition and the heat shield. Thick sheet needs a little more, to be bent."""
VENT = (4.0, 30.0)
"""The width and the length of a vent. A finger cannot pass it."""
HOT_MARK = 22.0
"""The side of the triangle that warns of a hot surface."""
CUT_OUT_HOLES = 26.0
"""The distance between the two holes in the bracket of the thermal cut-out."""
