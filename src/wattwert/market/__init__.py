"""The power exchange: an outlook of a few numbers a year, and the hours and price levels that follow from them."""
