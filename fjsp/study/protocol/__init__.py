"""The trial that decides the paper's claims. docs/protocol.md states it in words."""
