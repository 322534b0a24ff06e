"""A quick plane model of the light, with no noise. It finds slopes and ranks errors, and is never the last word.

Mirror faces enter. The share of their light that lands in each strip of the product leaves.
"""
