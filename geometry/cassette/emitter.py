"""The former home of the lamp's mounts."""

from cq_reflector.geometry.cassette.lamps.mount import emitter_mounts

__all__ = ["emitter_mounts"]
