"""The choice of one mirror for a design.

The designer's tables enter. An analytic `Profile` leaves, or a refusal with a value that works. `solve` is the entry
point. It takes the lamp's height and length from `lamps`, and the sheets from `sizes` for one lamp or from `rows` for
several. `cavity` shrinks them if they are too large, and `result` makes the profile. `remedies` words the refusals,
and `advice` the warnings.
"""
