"""What is known before the code is called: its names, its text, and the user's flags."""
