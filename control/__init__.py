"""Autopilots, thrust allocation, inverse kinematics and reaching."""

__all__: list[str] = []
