"""Files that ship with mechsim."""
