"""Opponents that push an algorithm toward its bound. Import as `okpverify.adversaries`."""
