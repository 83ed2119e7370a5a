"""How a user's code is called and what its result means, as a plain value; and playing by it."""
