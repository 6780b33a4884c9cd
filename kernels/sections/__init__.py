"""Any section: columns, tendons, service stresses and curvature, on one integrator."""
