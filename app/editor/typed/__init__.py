"""Numbers that are typed while a part is drawn or a point dragged, or just after."""
