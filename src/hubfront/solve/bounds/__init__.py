"""Ways to prove a bound. Each only proposes; the gate accepts."""
