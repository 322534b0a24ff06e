"""The maths of a mirror's profile.

A section, an opening and a start radius enter. Sheets leave, as exact points and as splines, with the end mirrors
that suit them.
"""
