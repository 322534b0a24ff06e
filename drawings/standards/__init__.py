"""The frames and title blocks of ISO and ESKD.

A paper size and the title block's entries enter, and the marks of the form leave.
"""
