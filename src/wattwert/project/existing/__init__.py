"""What the owner of a running plant can do with it."""
