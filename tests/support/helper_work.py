"""Work for the tests of the helper processes. A new process must be able to import it."""

import os
import time

from cq_reflector.errors import warn
from cq_reflector.solver.errors import DesignError


def talking(announce):
    print("This must not get in among the answers.")
    announce("Working", 0.5)
    warn(["Mind this."])
    yield os.getpid()
    yield "x" * 300_000


def refusing(announce):
    raise DesignError("key", "cause", "Remedy")


def dying(parent, announce):
    yield "first, here" if os.getpid() == parent else "first, in the helper"
    if os.getpid() != parent:
        os._exit(1)
    yield "second, here"


def endless(announce):
    yield os.getpid()
    time.sleep(600)
