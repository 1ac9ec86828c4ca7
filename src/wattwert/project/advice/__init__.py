"""What to make of a result: the choices, how sure it is, and the inputs that look wrong or do nothing."""
