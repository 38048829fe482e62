"""Ways to find a design. Each only proposes; the gate accepts."""
