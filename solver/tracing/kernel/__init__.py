"""The compiled loop of the tracer, and every record that it reads.

Plain numbers and arrays enter, and tallies of power leave. A change to any module here compiles the loop again.
"""
