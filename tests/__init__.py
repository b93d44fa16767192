import sys

sys.modules.setdefault("rfc3987_syntax", None)  # as `fjsp reproduce` does, since importing it takes seconds
