"""The mechsim window and command line."""
