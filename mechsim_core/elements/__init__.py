"""Each kind of joint and load answers for itself here. ``kind.py`` has the questions."""
