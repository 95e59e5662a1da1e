"""A config folder's papers, scenarios, studies and figures."""
