"""Vehicles: their files, kinematics and hydrodynamics."""

from .loading import builtin_vehicles, load_vehicle
from .matrices import model_matrices
from .vehicle import Vehicle

__all__ = ["Vehicle", "builtin_vehicles", "load_vehicle", "model_matrices"]
