"""How a person writes an expression, whatever it is then typeset in."""
