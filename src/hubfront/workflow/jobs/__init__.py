"""What the rules do: a module for each rule file, and in it a function for each rule."""
