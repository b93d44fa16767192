"""One file for each algorithm, beside the decoder and operators that they share."""
