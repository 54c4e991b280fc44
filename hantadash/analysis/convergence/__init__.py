"""How the error of a scheme depends on its step."""
