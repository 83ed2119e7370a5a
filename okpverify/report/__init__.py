"""The HTML report and its figures, built from saved results alone."""

PAGE_NAME = "index.html"
