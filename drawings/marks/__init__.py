"""What a sheet is made of: lines, lettering and words.

Every other folder of the drawings builds on these marks, which are measured in mm on paper.
"""
