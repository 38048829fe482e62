"""How a design is operated: its yearly flows and its dispatch."""
