"""The optimiser that corrects a mirror for the real lamp and for the errors of making and using it.

An analytic `Profile` enters, and a tailored one leaves.
"""
