"""Truck routes with no service, through pyvalhalla and an OpenStreetMap extract."""
