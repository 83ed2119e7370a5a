"""Symbolic derivations and machine-checked proofs. Import as `okpverify.proofs`."""
