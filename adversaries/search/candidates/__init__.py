"""The instances that a search may try, and those that it keeps."""
