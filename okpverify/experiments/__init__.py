"""The paper's empirical studies."""
