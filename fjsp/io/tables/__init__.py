"""From bytes to cells and back: encodings, CSV, workbooks, numbers and header words."""
