"""How kernels are compiled and cached, and how they run until then."""
