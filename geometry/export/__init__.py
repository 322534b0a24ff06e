"""The files of an assembly.

Any `Assembly` enters. STEP, STL, the forming tables and the parts list leave.
"""
