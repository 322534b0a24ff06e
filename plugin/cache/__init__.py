"""What several calls share.

A `Design` enters. Its profile and its assembly leave, each computed once. Nobody may change them.
"""
