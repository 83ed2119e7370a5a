"""What the interpreter computes with: numbers, objects, and the path that it is on."""
