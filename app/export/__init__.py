"""Pictures and tables for other programs, and the dialogs that ask for them."""
