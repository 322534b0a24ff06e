"""Estimates of heat.

A profile and its traced power enter. Temperatures and cooking times leave.
"""
