"""What kernels are made of: numba's options, their cache, the tape and vector types."""
