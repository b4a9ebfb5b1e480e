"""Vehicles: their files, kinematics and hydrodynamics."""

from .earth_fixed import earth_fixed_matrices
from .loading import builtin_vehicles, load_vehicle
from .matrices import model_matrices
from .vehicle import Vehicle

__all__ = ["Vehicle", "builtin_vehicles", "earth_fixed_matrices", "load_vehicle", "model_matrices"]
