"""The parts of the grill, one module for each group."""
