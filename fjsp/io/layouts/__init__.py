"""From cells or text to a shop, with one file for each layout."""
