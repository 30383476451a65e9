"""The sizing report as a PDF: what it says, and how that is set on A4 pages."""
