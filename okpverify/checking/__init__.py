"""What a claim is, and how claims are decided and replayed."""
