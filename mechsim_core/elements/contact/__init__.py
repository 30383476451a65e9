"""Parts that give way. They press and rub on each other by forces, where exact joints have constraints."""
