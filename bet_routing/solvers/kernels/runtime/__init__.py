"""How kernels are compiled and cached, and the memory that they use. Nothing here is routing."""
