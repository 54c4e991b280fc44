"""Models whose equilibria lose their stability to a cycle."""

BRUSSELATOR = "b = 3\na = 1\nx(0) = 1.2\ny(0) = 2.8\nx' = a - (b + 1)*x + x^2*y\ny' = b*x - x^2*y"
PREY = "u(0)=0.4\nv(0)=0.3\nu' = u*(1-u) - u*v/(u+0.175)\nv' = -0.5*v + 0.95*u*v/(u+0.175)"
