"""The manual, which ships with mechsim so that the Help menu works offline."""
