"""A grill in use: hot, made with errors, and loaded with real products.

A profile and its circumstances enter. Its hot shape and its figures in use leave, with their requirements.
"""
