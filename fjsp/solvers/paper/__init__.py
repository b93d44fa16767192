"""The paper's algorithms: the encoding, decoder and operators, ICA, the GA and GASA. Start with ica.py."""
