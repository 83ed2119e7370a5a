"""What the interpreter computes with: numbers, objects, their state and source, and its path."""
