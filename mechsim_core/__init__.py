"""The mechsim library."""
