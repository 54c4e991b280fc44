"""How results vary with the inputs."""
